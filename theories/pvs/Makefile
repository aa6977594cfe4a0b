# Proves the support theories and every certificate in this folder, with PVS 8.
# `make CERTIFICATES=NAME.pvs` proves one certificate. The status of each formula is left in .proofs/all.summary.

PROVEIT = proveit
# Each theory comes after those that it imports.
SUPPORT = ro_real.pvs ro_sqrt.pvs ro_format.pvs ro_ops.pvs ro_interval.pvs ro_enclosure.pvs ro_branch.pvs \
  ro_split.pvs ro_binary.pvs
CERTIFICATES = $(filter-out $(SUPPORT),$(wildcard *.pvs))

# One run on one file in a fresh folder: PVS is slow to start, and its caches can outlive a change to a theory.
# Its exit status is not enough, since it passes a formula whose proof rests on an unproved one.
all: clean
	@if sed 's/%.*//' $(SUPPORT) $(CERTIFICATES) | grep -iwE 'axiom|postulate'; then echo 'Nothing may be assumed.'; exit 1; fi
	@mkdir .proofs && cp pvs-strategies .proofs && cat $(SUPPORT) $(CERTIFICATES) >.proofs/all.pvs
	cd .proofs && { $(PROVEIT) --disable-oracles --quiet all.pvs || test -s all.summary; }
	@awk '/^ *Proof summary for theory/ { theory = $$NF } /^Grand Totals/ { all = $$3 } \
	  /\.proved - complete / { complete++; next } /\.(proved|un[a-z]*) .*\[/ { print theory ":" $$0 } \
	  END { print complete + 0 " of " all + 0 " formulas are proved - complete."; exit !(all > 0 && complete == all) }' \
	  .proofs/all.summary

clean:
	@rm -rf .proofs

.PHONY: all clean
