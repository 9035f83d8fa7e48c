# The daemon's page and its tests that take long.
-include mk/web.mk

PROGRAM_LIBS += -lminizip

PAGE := $(or $(WEB_PAGE),server/http/plain/index.html)
$(eval $(call embed,page,$(dir $(PAGE))*,$(PAGE) $(BUILD)/embedded/page.list))
$(BUILD)/server.a: $(BUILD)/embedded/page.o

# It changes when the page is switched on or off.
$(BUILD)/embedded/page.list: check-page-list
	@mkdir -p $(@D) && echo '$(PAGE)' | cmp -s - $@ || echo '$(PAGE)' > $@

.PHONY: check-page-list
