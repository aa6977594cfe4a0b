(** The words in which theorems are stated. This is the only file of the theory that a reviewer has to read. *)

From Coq Require Export Bool List QArith Reals.
From Flocq Require Export Core.
Export ListNotations.
Global Open Scope R_scope.

(** A binary format holds the numbers [m * 2^e] with [|m| < 2^precision] and [emin <= e] that are below [2^emax]. *)
Record format := Format { precision : positive; emin : Z; emax : Z }.

Definition binary16 := Format 11 (-24) 16.
Definition bfloat16 := Format 8 (-133) 128.
Definition binary32 := Format 24 (-149) 128.
Definition binary64 := Format 53 (-1074) 1024.
Definition binary80 := Format 64 (-16445) 16384.
Definition binary128 := Format 113 (-16494) 16384.

Inductive mode := NearestEven | NearestAway | ToPositive | ToNegative | ToZero.

Definition to_integer (m : mode) : R -> Z :=
  match m with
  | NearestEven => ZnearestE
  | NearestAway => ZnearestA
  | ToPositive => Zceil
  | ToNegative => Zfloor
  | ToZero => Ztrunc
  end.

Definition exponents (F : format) : Z -> Z := FLT_exp (emin F) (Zpos (precision F)).

(** Rounding has gradual underflow and no largest exponent: overflow is a rounded result that is not [in_range]. *)
Definition rounded (F : format) (m : mode) : R -> R := round radix2 (exponents F) (to_integer m).
Definition in_range (F : format) (x : R) : Prop := Rabs x < bpow radix2 (emax F).

Definition representable (F : format) : R -> Prop := generic_format radix2 (exponents F).
Definition is_whole (x : R) : Prop := exists n, x = IZR n.

(** [whole ToNegative] is the floor, and [whole ToPositive] the ceiling. *)
Definition whole (m : mode) (x : R) : R := IZR (to_integer m x).

(** The operands on which [ln], [tan] and the other functions of a library have a value. *)
Definition ln_domain (x : R) : Prop := 0 < x.
Definition tan_domain (x : R) : Prop := cos x <> 0.
Definition everywhere (x : R) : Prop := True.

(** Where [exact] has a value, [library] gives a number of the format within [ulps] ulps of it. *)
Definition accurate (F : format) (ulps : R) (domain : R -> Prop) (exact library : R -> R) : Prop :=
  forall x, domain x ->
  representable F (library x) /\ Rabs (library x - exact x) <= ulps * ulp radix2 (exponents F) (exact x).

Infix "<?" := Rlt_bool : R_scope.
Infix "<=?" := Rle_bool : R_scope.
Infix "=?" := Req_bool : R_scope.
