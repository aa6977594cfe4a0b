# Proves the support theories and every certificate in this folder, with PVS 8.
# `make NAME.proved` proves NAME.pvs alone, and `make -k` goes on after a failure.

PROVEIT = proveit
SUPPORT = ro_real ro_sqrt ro_format ro_ops ro_interval ro_enclosure ro_branch ro_split ro_binary
CERTIFICATES = $(filter-out $(SUPPORT:=.pvs),$(wildcard *.pvs))

# Runs proveit on $(2), which is in the files $(1). Its exit status is not enough: it passes a formula whose proof
# rests on an unproved one. So every formula that it counts must be `proved - complete`, and none may be assumed.
define prove
	@rm -f $@ $*.summary $(1:.pvs=.prf)
	@if sed 's/%.*//' $(1) | grep -iwE 'axiom|postulate'; then echo "$*: nothing may be assumed" >&2; exit 1; fi
	@$(PROVEIT) --disable-oracles --out $*.summary $(2) >$*.log 2>&1 || { cat $*.log >&2; exit 1; }
	@awk '/\.proved - complete / { complete++; next } /\.\.\.(proved|un)/ { print } /^Grand Totals/ { all = $$3 } \
	  END { print "$*: " complete + 0 " of " all + 0 " formulas proved"; exit !(all > 0 && complete == all) }' $*.summary
	@touch $@
endef

empty =
comma = ,

all: ro_support.proved $(CERTIFICATES:.pvs=.proved)

# PVS's caches refer to a theory's declarations by position, so none of them may outlive a change to it.
ro_support.proved: %.proved: $(SUPPORT:=.pvs) pvs-strategies
	@rm -rf pvsbin .pvscontext
	$(call prove,$(SUPPORT:=.pvs),@$(subst $(empty) $(empty),$(comma),$(SUPPORT)))

%.proved: %.pvs ro_support.proved
	@rm -f pvsbin/$*.bin pvsbin/$*_certificate.bin
	$(call prove,$<,$<)

clean:
	rm -rf pvsbin .pvscontext *.prf *.prf~ *.proved *.summary *.log

.PHONY: all clean
# All runs of PVS in one folder share its context.
.NOTPARALLEL:
