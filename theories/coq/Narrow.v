(** Narrowing: what a test's outcome or a node's real value says about its operands. An outcome holds for a whole leaf
    of the proof tree, so whatever follows from it holds in every branch of the program. *)

From Coq Require Import Lra.
From Halfulp Require Export Facts.

Definition certain (run : side) (k : index) (outcome : bool) (s : store) : bool :=
  negb (allows (outcomes_in run (verdict_of (get s k))) (negb outcome)).

(** Given [a < b], or [a <= b] if not [strict]. *)
Definition order (run : side) (strict : bool) (a b : index) (s : store) : store :=
  let i := range run (bounds_of (get s a)) in
  let j := range run (bounds_of (get s b)) in
  restrict run a (fun doubles => if strict then less_than doubles j else at_most j)
    (restrict run b (fun doubles => if strict then more_than doubles i else at_least i) s).

Definition narrow_comparison (run : side) (rel : relation) (a b : index) (outcome : bool) (s : store) : store :=
  match rel, outcome with
  | Less, true => order run true a b s
  | Less, false => order run false b a s
  | LessEq, true => order run false a b s
  | LessEq, false => order run true b a s
  | Equal, true | Differ, false => order run false a b (order run false b a s)
  | _, _ => s
  end.

(** Given that one of two tests has the outcome. *)
Definition one_of (run : side) (a b : index) (outcome : bool) (s : store) : store :=
  if certain run a (negb outcome) s then assume run b outcome s
  else if certain run b (negb outcome) s then assume run a outcome s else s.

Definition narrow_condition (run : side) (c : condition) (outcome : bool) (s : store) : store :=
  match c, outcome with
  | Compare rel a b, _ => narrow_comparison run rel a b outcome s
  | And a b, true | Or a b, false => assume run a outcome (assume run b outcome s)
  | And a b, false | Or a b, true => one_of run a b outcome s
  end.

Definition narrow_test (run : side) (k : index) (c : condition) (s : store) : store :=
  if certain run k true s then narrow_condition run c true s
  else if certain run k false s then narrow_condition run c false s else s.

Definition confine (k : index) (i : enclosure) : store -> store := restrict RealRun k (fun _ j => meet j i).

Definition narrow_operands (k : index) (op : operation) (s : store) : store :=
  let r j := real (bounds_of (get s j)) in
  match op with
  | Cast a => confine a (r k) s
  | Neg a => confine a (neg (r k)) s
  | Abs a => confine a (symmetric (r k)) s
  | Add a b => confine a (sub (r k) (r b)) (confine b (sub (r k) (r a)) s)
  | Sub a b => confine a (add (r k) (r b)) (confine b (sub (r a) (r k)) s)
  | _ => s
  end.

Definition narrow_node (entry : index * node) (s : store) : store :=
  match entry with
  | (k, Test c) => narrow_test FloatRun k c (narrow_test RealRun k c s)
  | (k, Compute op _ _) => narrow_operands k op s
  | _ => s
  end.

(** From the last node to the first. *)
Definition narrow (l : list (index * node)) (s : store) : store := fold_right narrow_node s l.

Section Soundness.
  Variable v : side -> index -> value.
  Local Notation x run k := (number (v run k)).

  Lemma certain_sound s run k outcome : valid v s -> certain run k outcome s = true -> truth (v run k) = outcome.
  Proof.
    intros S. pose proof (valid_outcome v s run k S) as H. unfold certain.
    destruct (truth (v run k)), outcome; cbn [negb]; now rewrite ?H.
  Qed.

  Lemma valid_order s run (strict : bool) a b :
    (if strict then x run a < x run b else x run a <= x run b) -> valid v s -> valid v (order run strict a b s).
  Proof.
    intros H S. pose proof (valid_range v s run a S). pose proof (valid_range v s run b S).
    repeat apply valid_restrict; trivial; destruct strict;
      eauto using in_less_than, in_more_than, in_at_most, in_at_least.
  Qed.

  Lemma valid_one_of s run a b outcome :
    truth (v run a) = outcome \/ truth (v run b) = outcome -> valid v s -> valid v (one_of run a b outcome s).
  Proof.
    intros H S. unfold one_of.
    destruct (certain run a _ s) eqn:C; [| clear C; destruct (certain run b _ s) eqn:C; [| easy]].
    all: apply (certain_sound _ _ _ _ S) in C; apply valid_assume, S; rewrite C in H; now destruct H, outcome.
  Qed.

  Lemma valid_narrow_condition s run c :
    valid v s -> valid v (narrow_condition run c (truth (evaluate (v run) run (Test c))) s).
  Proof.
    intros S. destruct c as [rel a b | a b | a b]; cbn [evaluate truth].
    1: { destruct rel; cbn [relate truth]; (case Rlt_bool_spec || case Rle_bool_spec || case Req_bool_spec); intros H;
         cbn [negb narrow_condition narrow_comparison]; repeat apply valid_order; trivial; lra. }
    all: destruct (truth (v run a)) eqn:A, (truth (v run b)) eqn:B; cbn [andb orb narrow_condition];
      auto using valid_assume, valid_one_of.
  Qed.

  Lemma valid_narrow_test s run k c : solves v k (Test c) -> valid v s -> valid v (narrow_test run k c s).
  Proof.
    intros [E _] S. pose proof (valid_narrow_condition s run c S) as H. rewrite <- E in H. unfold narrow_test.
    destruct (certain run k true s) eqn:C; [| clear C; destruct (certain run k false s) eqn:C; [| easy]].
    all: now rewrite (certain_sound _ _ _ _ S C) in H.
  Qed.

  Lemma valid_confine s k i : x RealRun k ∈ i -> valid v s -> valid v (confine k i s).
  Proof. intros H. apply valid_restrict. auto using in_meet. Qed.

  Lemma valid_narrow_operands s k op :
    x RealRun k = exact (v RealRun) op -> valid v s -> valid v (narrow_operands k op s).
  Proof.
    intros E S. pose proof (fun j => valid_range v s RealRun j S) as X.
    destruct op; cbn [narrow_operands exact] in *; repeat apply valid_confine; trivial.
    3: apply (in_symmetric _ _ _ (X k)); lra.
    all: eapply in_equal; [try (apply in_neg || apply in_sub || apply in_add); apply X | lra].
  Qed.

  Lemma valid_narrow l s : (forall k n, In (k, n) l -> solves v k n) -> valid v s -> valid v (narrow l s).
  Proof.
    intros H S. induction l as [| [k n] l IH]; [easy |]. cbn [narrow fold_right].
    assert (Rest : valid v (narrow l s)) by auto with datatypes. specialize (H k n (or_introl eq_refl)).
    destruct n; cbn [narrow_node]; auto using valid_narrow_test. apply valid_narrow_operands, Rest.
    now rewrite (proj1 H).
  Qed.
End Soundness.
