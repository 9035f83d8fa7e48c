# Installing, the Debian package, and the tests of what is shipped that take too long for `make test`.
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
UNITDIR ?= $(PREFIX)/lib/systemd/system
DOCDIR := $(DATADIR)/doc/fembem

FILL_IN = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@BINDIR@|$(BINDIR)|' -e 's|@LIBDIR@|$(LIBDIR)|' \
              -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' -e 's|@DOCDIR@|$(DOCDIR)|'
PUT := install -D -m 644
# The loader finds a library in /usr/local/lib only through its cache.
REFRESH_LOADER = if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ]; then $(LDCONFIG); fi
LDCONFIG ?= PATH="$$PATH:/sbin" ldconfig

.PHONY: install uninstall deb test-package test-container test-fresh

all: $(BUILD)/fembem.1

$(BUILD)/fembem.1: packaging/fembem.1.in packaging/manual.sh $(BUILD)/fembem
	sh packaging/manual.sh $(BUILD)/fembem $< > $@

install: all
	install -D $(BUILD)/fembem "$(DESTDIR)$(BINDIR)/fembem"
	$(PUT) -t "$(DESTDIR)$(LIBDIR)" $(LIBRARY)
	ln -sf $(notdir $(LIBRARY)) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libfembem.so"
	$(PUT) -t "$(DESTDIR)$(INCLUDEDIR)" solver/fembem.h
	$(FILL_IN) packaging/fembem.pc.in | $(PUT) /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/fembem.pc"
	$(FILL_IN) packaging/fembem.service.in | $(PUT) /dev/stdin "$(DESTDIR)$(UNITDIR)/fembem.service"
	$(FILL_IN) $(BUILD)/fembem.1 | $(PUT) /dev/stdin "$(DESTDIR)$(DATADIR)/man/man1/fembem.1"
	$(PUT) packaging/completion.bash "$(DESTDIR)$(DATADIR)/bash-completion/completions/fembem"
	$(PUT) -t "$(DESTDIR)$(DOCDIR)" README.md
	$(PUT) -t "$(DESTDIR)$(DOCDIR)/docs" docs/*.md
	$(PUT) -t "$(DESTDIR)$(DOCDIR)/docs/images" docs/images/*
	$(PUT) -t "$(DESTDIR)$(DOCDIR)/examples" $(wildcard examples/*.*)
	$(if $(WEB_PAGE),$(PUT) $(WEB_DIR)/licenses.txt "$(DESTDIR)$(DOCDIR)/page-licences.txt")
	$(REFRESH_LOADER)

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/fembem" "$(DESTDIR)$(INCLUDEDIR)/fembem.h" "$(DESTDIR)$(UNITDIR)/fembem.service"
	rm -f $(foreach name,$(notdir $(LIBRARY)) $(SONAME) libfembem.so pkgconfig/fembem.pc,"$(DESTDIR)$(LIBDIR)/$(name)")
	rm -f "$(DESTDIR)$(DATADIR)/man/man1/fembem.1" "$(DESTDIR)$(DATADIR)/bash-completion/completions/fembem"
	rm -rf "$(DESTDIR)$(DOCDIR)"
	$(REFRESH_LOADER)

deb:
	@$(SETUP) $(BUILD_GROUPS) deb
	rm -rf $(BUILD)/deb
	$(MAKE) install DESTDIR=$(abspath $(BUILD))/deb/root PREFIX=/usr UNITDIR=/lib/systemd/system \
	  LIBDIR=/usr/lib/$$(dpkg-architecture --query DEB_HOST_MULTIARCH)
	sh packaging/deb.sh $(BUILD)/deb $(VERSION) $(BUILD)

# These three take what is committed or in the tree, and build it anew elsewhere. docs/install.md describes them.
test-package:
	@$(SETUP) $(BUILD_GROUPS) deb test
	$(PYTEST) tests/install/from_clone.py

ENGINE ?= buildah

test-container:
	@$(SETUP) test $(if $(filter buildah,$(ENGINE)),buildah fresh)
	ENGINE=$(ENGINE) $(PYTEST) --capture=no tests/install/in_container.py

test-fresh:
	@$(SETUP) fresh
	sh tools/test-fresh.sh
