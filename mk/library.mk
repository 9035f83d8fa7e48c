# libfembem. The soname's number changes only when a program built against the old header would break.
SONAME := libfembem.so.1
LIBRARY := $(BUILD)/libfembem.so.$(VERSION)

.PHONY: library

all library: $(LIBRARY)

$(LIBRARY): $(call objects_in,solver/library) $(BUILD)/solver.a packaging/libfembem.map
	$(LINK) -shared -Wl,-soname,$(SONAME),--version-script=packaging/libfembem.map,--no-undefined \
	  -o $@ $(filter-out %.map,$^) $(SOLVER_LIBS)
