# halfulp: checks the support theory, and then every theorem in this folder.

THEORY := Vocabulary Runs Double Enclosure Exact Elementary Shape Rounding Facts Operators Forward Reverse Narrow \
  Safety Root Checker
THEOREMS := $(filter-out $(THEORY),$(basename $(wildcard *.v)))

COQC ?= coqc
COQDEP ?= coqdep

.PHONY: all theory clean
.DELETE_ON_ERROR:

all: theory $(THEOREMS:=.vo)
	@echo "Coq has checked $(words $(THEOREMS)) file(s) of theorems."

theory: $(THEORY:=.vo)

$(THEOREMS:=.vo): Checker.vo

%.vo: %.v
	$(COQC) -q -noglob -Q . Halfulp $<

.depend: $(THEORY:=.v)
	$(COQDEP) -Q . Halfulp $^ > $@

clean:
	rm -f *.vo *.vos *.vok .*.aux .lia.cache .nia.cache .nra.cache .depend

-include .depend
