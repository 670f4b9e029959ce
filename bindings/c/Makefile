# `make install PREFIX=…` builds and installs amanpg.h, libamanpg and amanpg.pc.

PREFIX ?= /usr/local
# pkg-config's names for a LAPACKE and a CBLAS. Outside Debian, OpenBLAS is often both.
export BLAS_PACKAGES ?= $(shell pkg-config --exists lapacke && echo lapacke) openblas
export CARGO_TARGET_DIR ?= $(abspath ../target)

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SONAME := libamanpg.so.0
BUILD := $(CARGO_TARGET_DIR)/release
ROOT := $(DESTDIR)$(abspath $(PREFIX))

.PHONY: all install header

# Rust's archive shows all of its standard library, which would clash with another Rust library's.
# So it is linked into one object, and every symbol but ours is made local.
all:
	cargo rustc --release --locked -- -C link-arg=-Wl,-soname,$(SONAME)
	$(LD) -r --gc-sections --force-group-allocation -o "$(BUILD)/amanpg.o" \
		$$(nm -D --defined-only --format=just-symbols "$(BUILD)/libamanpg_c.so" | sed 's/^/-u /') \
		"$(BUILD)/libamanpg_c.a"
	objcopy --strip-debug -R .llvmbc -R .llvmcmd --wildcard --keep-global-symbol='amanpg_*' "$(BUILD)/amanpg.o"
	$(AR) rcs "$(BUILD)/libamanpg.a" "$(BUILD)/amanpg.o"

install: all
	install -D -m 644 include/amanpg.h "$(ROOT)/include/amanpg.h"
	install -D -m 644 "$(BUILD)/libamanpg.a" "$(ROOT)/lib/libamanpg.a"
	install -m 755 "$(BUILD)/libamanpg_c.so" "$(ROOT)/lib/$(SONAME)"
	ln -sf $(SONAME) "$(ROOT)/lib/libamanpg.so"
	install -d "$(ROOT)/lib/pkgconfig"
	sed -e 's|@PREFIX@|$(abspath $(PREFIX))|' -e 's|@VERSION@|$(VERSION)|' -e 's|@BLAS_PACKAGES@|$(BLAS_PACKAGES)|' \
		amanpg.pc.in >"$(ROOT)/lib/pkgconfig/amanpg.pc"

HEADER ?= include/amanpg.h
header:
	cbindgen --quiet --config cbindgen.toml --output "$(HEADER)" src/lib.rs
