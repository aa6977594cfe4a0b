(** The reverse sweep. It rewrites a result's error, latest node first, as a sum of slopes times earlier errors, until
    only roundings are left. Errors that cancel along different routes cancel in the slopes. *)

From Coq Require Import Lra.
From Halfulp Require Export Facts.

(** Adds a term to a list that is sorted from the latest node down. *)
Fixpoint insert (k : index) (slope : enclosure) (l : list (index * enclosure)) : list (index * enclosure) :=
  match l with
  | [] => [(k, slope)]
  | (j, other) :: rest =>
      match (k ?= j)%positive with
      | Gt => (k, slope) :: l
      | Eq => (j, add slope other) :: rest
      | Lt => (j, other) :: insert k slope rest
      end
  end.

Definition distribute (adjoint : enclosure) (operands pending : list (index * enclosure)) : list (index * enclosure) :=
  fold_right (fun '(k, slope) => insert k (scale slope adjoint)) pending operands.

Fixpoint unwind (s : store) (fuel : nat) (pending : list (index * enclosure)) (sum : enclosure) : enclosure :=
  match pending, fuel with
  | [], _ => sum
  | _, O => Entire
  | (k, adjoint) :: pending, S fuel =>
      let (operands, own) := origin (get s k) in
      unwind s fuel (distribute adjoint operands pending) (add sum (scale adjoint own))
  end.

(** The better of the two sweeps. Each node is unwound once, so the number of nodes is fuel enough. *)
Definition total_error (s : store) (fuel : nat) (k : index) : enclosure :=
  meet (error (bounds_of (get s k))) (unwind s fuel [(k, one)] zero).

Section Soundness.
  Variable v : side -> index -> value.

  Lemma sums_to_eq l rest x y : sums_to v l rest x -> x = y -> sums_to v l rest y.
  Proof. now intros H <-. Qed.

  Lemma sums_to_insert k p slope l rest :
    p ∈ slope -> forall x, sums_to v l rest x -> sums_to v (insert k slope l) rest (x + p * error_of v k).
  Proof.
    intros P. assert (Front : forall l x, sums_to v l rest x ->
    sums_to v ((k, slope) :: l) rest (x + p * error_of v k)).
    { intros l' x H. exists p. split; [easy |]. apply (sums_to_eq _ _ _ _ H). ring. }
    induction l as [| [j other] l IH]; [apply Front |]. cbn [insert].
    destruct (Pos.compare_spec k j) as [-> | _ | _]; [| | apply Front]; intros x (q & Q & H).
    - exists (p + q). split; [now apply in_add |]. apply (sums_to_eq _ _ _ _ H). ring.
    - exists q. split; [easy |]. apply (sums_to_eq _ _ _ _ (IH _ H)). ring.
  Qed.

  Lemma sums_to_distribute p adjoint operands own pending sum x :
    p ∈ adjoint -> sums_to v pending sum x -> forall y, sums_to v operands own y ->
    sums_to v (distribute adjoint operands pending) (add sum (scale adjoint own)) (x + p * y).
  Proof.
    intros P X. induction operands as [| [k slope] l IH]; intros y.
    - intros Y. apply sums_to_add; [now apply in_scale | easy].
    - intros (q & Q & H%IH). apply (sums_to_eq _ _ _ _ (sums_to_insert k _ _ _ _ (in_scale _ _ _ _ Q P) _ H)). ring.
  Qed.

  Lemma in_unwind s fuel : valid v s -> forall pending sum x, sums_to v pending sum x -> x ∈ unwind s fuel pending sum.
  Proof.
    intros S. induction fuel as [| fuel IH]; intros [| [k adjoint] pending] sum x; try easy.
    intros (p & P & H). cbn [unwind]. pose proof (holds_origin _ _ _ (S k)) as O. destruct origin as [operands own].
    apply IH, (sums_to_eq _ _ _ _ (sums_to_distribute _ _ _ _ _ _ _ P H _ O)). ring.
  Qed.

  Lemma in_total_error s fuel k : valid v s -> error_of v k ∈ total_error s fuel k.
  Proof.
    intros S. apply in_meet, in_unwind; [now apply valid_error | easy |].
    exists 1. split; [apply in_one |]. apply (in_equal _ _ _ in_zero). ring.
  Qed.
End Soundness.
