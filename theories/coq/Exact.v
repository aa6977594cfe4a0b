(** Rational numbers: rounding them to a format, and enclosing them in doubles. *)

From Coq Require Import Floats Lia Lra Qabs Qreals Qround.
From Halfulp Require Export Enclosure.

Definition Qlt_bool (p q : Q) : bool := negb (Qle_bool q p).

Lemma Qle_bool_real p q : Qle_bool p q = (Q2R p <=? Q2R q).
Proof.
  destruct (Rle_bool_spec (Q2R p) (Q2R q)) as [H | H]; [now apply Qle_bool_iff, Rle_Qle |].
  apply not_true_is_false. intros E%RMicromega.Qle_true. lra.
Qed.

Lemma Qlt_bool_real p q : Qlt_bool p q = (Q2R p <? Q2R q).
Proof. unfold Qlt_bool. now rewrite Qle_bool_real, negb_Rlt_bool. Qed.

Lemma Q2R_abs q : Q2R (Qabs q) = Rabs (Q2R q).
Proof.
  destruct q as [n d]. unfold Q2R. cbn. rewrite abs_IZR, Rabs_mult, (Rabs_pos_eq (/ _)); [easy |].
  now apply Rlt_le, Rinv_0_lt_compat, IZR_lt.
Qed.

Lemma Qfloor_real q : Qfloor q = Zfloor (Q2R q).
Proof. destruct q. symmetry. now apply Zfloor_div. Qed.

Lemma Qceiling_real q : Qceiling q = Zceil (Q2R q).
Proof. unfold Qceiling, Zceil. now rewrite Qfloor_real, Q2R_opp. Qed.

Definition Qnearest (up_on_tie : Z -> bool) (q : Q) : Z :=
  let n := Qfloor q in
  let fraction := (q - inject_Z n)%Q in
  if Qlt_bool fraction (1 # 2) then n else if Qlt_bool (1 # 2) fraction ||| up_on_tie n then Qceiling q else n.

Lemma Qnearest_real choice q : Qnearest choice q = Znearest choice (Q2R q).
Proof.
  unfold Qnearest, Znearest. rewrite !Qlt_bool_real, Q2R_minus, Qfloor_real, Qceiling_real.
  replace (Q2R (inject_Z _)) with (IZR (Zfloor (Q2R q))) by (unfold Q2R at 2; cbn; lra).
  replace (Q2R (1 # 2)) with (/ 2) by (unfold Q2R; cbn; lra).
  unfold Rlt_bool. rewrite (Rcompare_sym (/ 2)). now destruct Rcompare.
Qed.

Definition Qto_integer (m : mode) (q : Q) : Z :=
  match m with
  | NearestEven => Qnearest (fun n => negb (Z.even n)) q
  | NearestAway => Qnearest (Z.leb 0) q
  | ToPositive => Qceiling q
  | ToNegative => Qfloor q
  | ToZero => if Qlt_bool q 0 then Qceiling q else Qfloor q
  end.

Lemma Qto_integer_real m q : Qto_integer m q = to_integer m (Q2R q).
Proof.
  destruct m; cbn [Qto_integer to_integer];
    now rewrite ?Qnearest_real, ?Qfloor_real, ?Qceiling_real, ?Qlt_bool_real, ?RMicromega.Q2R_0.
Qed.

Global Instance to_integer_valid m : Valid_rnd (to_integer m).
Proof. destruct m; cbn; auto with typeclass_instances. Qed.

(** The significand and exponent of a rounded number. The binade is estimated from sizes, and then confirmed. *)
Definition round_rational (F : format) (m : mode) (q : Q) : option (Z * Z) :=
  let size := Qabs q in
  let estimate := (Z.log2 (Qnum size) - Z.log2 (Zpos (Qden size)))%Z in
  let k := if Qlt_bool size (dyadic 1 estimate) then estimate else (estimate + 1)%Z in
  if Qle_bool (dyadic 1 (k - 1)) size && Qlt_bool size (dyadic 1 k)
  then let e := exponents F k in Some (Qto_integer m (q * dyadic 1 (- e)), e)
  else if Qeq_bool q 0 then Some (0, 0)%Z else None.

Lemma round_rational_real F m q n e : round_rational F m q = Some (n, e) -> Q2R (dyadic n e) = rounded F m (Q2R q).
Proof.
  unfold round_rational. set (k := if Qlt_bool _ _ then _ else _). clearbody k.
  rewrite Qle_bool_real, Qlt_bool_real, !dyadic_val, !Rmult_1_l, Q2R_abs. destruct (_ && _) eqn:Binade.
  - assert (M : mag radix2 (Q2R q) = k :> Z).
    { apply mag_unique. revert Binade. now case Rle_bool_spec; case Rlt_bool_spec. }
    intros [= <- <-]. rewrite Qto_integer_real, Q2R_mult, dyadic_val, Rmult_1_l, <- M. reflexivity.
  - destruct (Qeq_bool q 0) eqn:Zero; [intros [= <- <-] | easy]. apply RMicromega.Qeq_true in Zero.
    unfold rounded. rewrite Zero, RMicromega.Q2R_0, round_0; [lra | apply to_integer_valid].
Qed.

(** The double next to [q]. Nothing is proved of it: its users compare it with [q]. *)
Definition neighbour (m : mode) (q : Q) : double :=
  match round_rational binary64 m q with
  | Some (n, e) => let size :=
    Z.ldexp (of_uint63 (Uint63.of_Z (Z.abs n))) e in if (n <? 0)%Z then (- size)%float else size
  | None => nan
  end.

Definition around (q : Q) : enclosure :=
  let lo := neighbour ToNegative q in
  let hi := neighbour ToPositive q in
  if Qle_bool (to_rational lo) q && Qle_bool q (to_rational hi) then span lo hi else Entire.

Lemma in_around q : Q2R q ∈ around q.
Proof.
  unfold around. rewrite !Qle_bool_real, !to_rational_val. do 2 case Rle_bool_spec; try easy.
  intros. now apply in_span.
Qed.

Global Hint Resolve in_around : enclose.
Global Opaque around neighbour round_rational.
