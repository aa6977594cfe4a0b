(** Programs as data, and the meaning of their two runs. A program computes to the very terms of the readable
    definitions that it stands for, which is how a theorem about it becomes a theorem about them. *)

From Coq Require Import FMapPositive Lia Qreals.
From Halfulp Require Import Vocabulary.

(** Nodes are numbered from 1. *)
Notation index := positive (only parsing).

(** A number as it is written: [1.5e-7] is [Written 1.5 (-7)]. *)
Record written := Written { significand : Q; power_of_ten : Z }.

Coercion rational (w : written) : Q :=
  match power_of_ten w with
  | Z0 => significand w
  | Zpos e => significand w * inject_Z (Z.pow_pos 10 e)
  | Zneg e => significand w / inject_Z (Z.pow_pos 10 e)
  end.

Inductive elementary := Exp | Ln | Sin | Cos | Tan | Atan.

Inductive operation :=
  | Literal (q : written)
  | Pi
  | Cast (a : index)
  | Neg (a : index)
  | Abs (a : index)
  | Add (a b : index)
  | Sub (a b : index)
  | Mul (a b : index)
  | Div (a b : index)
  | Sqrt (a : index)
  | Min (a b : index)
  | Max (a b : index)
  | Integer (m : mode) (a : index)
  | Apply (g : elementary) (a : index)
  | Select (test a b : index)
  (** Stands for the rest of a loop, and is undefined. *)
  | Unreachable.

Inductive rounding :=
  | Unrounded
  | Rounded (F : format) (m : mode)
  | UnlessFused (fused : bool) (F : format) (m : mode)
  | Approximated (F : format) (ulps : written) (library : R -> R).

Inductive relation := Less | LessEq | Equal | Differ.
Inductive condition := Compare (rel : relation) (a b : index) | And (a b : index) | Or (a b : index).

(** The outcomes of tests on which a node is executed. The nodes of a precondition are [Never] executed. *)
Inductive guard := Always | Never | When (test : index) (outcome : bool) (rest : guard).

Inductive endpoint := Closed (q : written) | Open (q : written).

Record input := Argument {
  argument : R;
  least : endpoint;
  greatest : endpoint;
  only_whole : bool;
  stored_in : option format;
  (** The float run's own argument, if it has one, and the most by which it differs. *)
  deviation : option (R * written)
}.

Inductive node :=
  | Input (i : input)
  | Compute (op : operation) (how : rounding) (g : guard)
  | Call (f : elementary) (a : index) (F : format) (ulps : written) (library : R -> R) (g : guard)
  | Test (c : condition).

Record program := { nodes : list node; requires : list index; results : list index }.

(** * Values *)

(** A node has a [number] or, if it is a test, a [truth]. Hypotheses state the test as a [claim]. *)
Record value := Value { number : R; truth : bool; claim : Prop; claim_true : claim -> truth = true }.

Definition numeric (x : R) : value := Value x false False (False_ind _).

Inductive side := RealRun | FloatRun.

(** The term that a numeral stands for in [R_scope]. *)
Definition numeral (w : written) : R :=
  let (q, exponent) := w in
  let x := match Qden q with 1%positive => IZR (Qnum q) | _ => Q2R q end in
  match exponent with Z0 => x | Zpos e => x * IZR (Z.pow_pos 10 e) | Zneg e => x / IZR (Z.pow_pos 10 e) end.

Definition function (g : elementary) : R -> R :=
  match g with Exp => exp | Ln => ln | Sin => sin | Cos => cos | Tan => tan | Atan => atan end.

Definition domain (g : elementary) : R -> Prop :=
  match g with Ln => ln_domain | Tan => tan_domain | _ => everywhere end.

Definition float_argument (i : input) : R := match deviation i with Some (x, _) => x | None => argument i end.

Definition apply_rounding (how : rounding) (x : R) : R :=
  match how with
  | Unrounded => x
  | Rounded F m => rounded F m x
  | UnlessFused fused F m => if fused then x else rounded F m x
  | Approximated _ _ library => library x
  end.

Lemma differ_true x y : x <> y -> negb (x =? y) = true.
Proof. intros H. now rewrite Req_bool_false. Qed.

Lemma both_true a b : claim a /\ claim b -> truth a && truth b = true.
Proof. intros [A B]. now rewrite !claim_true. Qed.

Lemma either_true a b : claim a \/ claim b -> truth a || truth b = true.
Proof. intros [H | H]; rewrite (claim_true _ H); auto with bool. Qed.

Definition relate (rel : relation) (x y : R) : value :=
  match rel with
  | Less => Value 0 (x <? y) (x < y) (Rlt_bool_true x y)
  | LessEq => Value 0 (x <=? y) (x <= y) (Rle_bool_true x y)
  | Equal => Value 0 (x =? y) (x = y) (Req_bool_true x y)
  | Differ => Value 0 (negb (x =? y)) (x <> y) (differ_true x y)
  end.

Section Node.
  Variable v : index -> value.
  Local Notation x k := (number (v k)).

  (** Coq's operations are total, so every node has a value, whether or not it is executed. *)
  Definition exact (op : operation) : R :=
    match op with
    | Literal q => numeral q
    | Pi => PI
    | Cast a => x a
    | Neg a => - x a
    | Abs a => Rabs (x a)
    | Add a b => x a + x b
    | Sub a b => x a - x b
    | Mul a b => x a * x b
    | Div a b => x a / x b
    | Sqrt a => sqrt (x a)
    | Min a b => Rmin (x a) (x b)
    | Max a b => Rmax (x a) (x b)
    | Integer m a => whole m (x a)
    | Apply g a => function g (x a)
    | Select test a b => if truth (v test) then x a else x b
    | Unreachable => 0
    end.

  Definition evaluate (s : side) (n : node) : value :=
    match n with
    | Input i => numeric (if s then argument i else float_argument i)
    | Compute op how _ => numeric (if s then exact op else apply_rounding how (exact op))
    | Call f a _ _ library _ => numeric (if s then function f (x a) else library (x a))
    | Test (Compare rel a b) => relate rel (x a) (x b)
    | Test (And a b) => Value 0 _ _ (both_true (v a) (v b))
    | Test (Or a b) => Value 0 _ _ (either_true (v a) (v b))
    end.

  (** * What it takes for a node to be defined and not to overflow *)

  Definition definedness (op : operation) : list Prop :=
    match op with
    | Div _ b => [x b <> 0]
    | Sqrt a => [0 <= x a]
    | Apply ((Ln | Tan) as g) a => [domain g (x a)]
    | Unreachable => [False]
    | _ => []
    end.

  Fixpoint guarded (g : guard) (P : Prop) : Prop :=
    match g with Always => P | Never => True | When test outcome rest => truth (v test) = outcome -> guarded rest P end.

  Definition format_of (how : rounding) : option format :=
    match how with Unrounded => None | Rounded F _ | UnlessFused _ F _ | Approximated F _ _ => Some F end.

  Definition demands (s : side) (k : index) (op : operation) (F : option format) (g : guard) : list Prop :=
    map (guarded g)
      match g with
      | Never => []
      | _ => definedness op ++ match s, F with FloatRun, Some F => [in_range F (x k)] | _, _ => [] end
      end.

  Definition obligations (s : side) (entry : index * node) : list Prop :=
    match entry with
    | (k, Compute op how g) => demands s k op (format_of how) g
    | (k, Call f a F _ _ g) => demands s k (Apply f a) (Some F) g
    | _ => []
    end.
End Node.

(** * Runs *)

Fixpoint numbered {A} (k : index) (l : list A) : list (index * A) :=
  match l with [] => [] | n :: rest => (k, n) :: numbered (Pos.succ k) rest end.

Definition entries (p : program) : list (index * node) := numbered 1 (nodes p).

Definition lookup {A} (default : A) (m : PositiveMap.t A) (k : index) : A :=
  match PositiveMap.find k m with Some a => a | None => default end.

Lemma lookup_add {A} (default a : A) m j k :
  lookup default (PositiveMap.add j a m) k = if (k =? j)%positive then a else lookup default m k.
Proof.
  unfold lookup. destruct (Pos.eqb_spec k j) as [-> | H]; [now rewrite PositiveMap.gss | now rewrite PositiveMap.gso].
Qed.

Lemma lookup_empty {A} (default : A) k : lookup default (PositiveMap.empty A) k = default.
Proof. unfold lookup. now rewrite PositiveMap.gempty. Qed.

Fixpoint execute (s : side) (l : list (index * node)) (m : PositiveMap.t value) : index -> value :=
  match l with
  | [] => lookup (numeric 0) m
  | (k, n) :: rest => execute s rest (PositiveMap.add k (evaluate (lookup (numeric 0) m) s n) m)
  end.

Definition run (s : side) (p : program) : index -> value := execute s (entries p) (PositiveMap.empty _).

(** * The statement about a program *)

Fixpoint all (l : list Prop) : Prop := match l with [] => True | [P] => P | P :: rest => P /\ all rest end.

Definition after (e : endpoint) (x : R) := match e with Closed q => numeral q <= x | Open q => numeral q < x end.
Definition before (e : endpoint) (x : R) := match e with Closed q => x <= numeral q | Open q => x < numeral q end.

Definition assumptions (n : node) : list Prop :=
  match n with
  | Input i =>
      [after (least i) (argument i) /\ before (greatest i) (argument i)] ++
      (if only_whole i then [is_whole (argument i)] else []) ++
      match stored_in i with Some F => [representable F (float_argument i)] | None => [] end ++
      match deviation i with Some (x, q) => [Rabs (x - argument i) <= numeral q] | None => [] end
  | Compute _ (Approximated F ulps library) _ => [accurate F (numeral ulps) everywhere id library]
  | Call f _ F ulps library _ => [accurate F (numeral ulps) (domain f) (function f) library]
  | _ => []
  end.

Definition hypotheses (p : program) : list Prop :=
  flat_map assumptions (nodes p) ++ map (fun k => claim (run RealRun p k)) (requires p).

Definition conclusion (p : program) (bound : written) : Prop :=
  let r := run RealRun p in
  let f := run FloatRun p in
  all (flat_map (obligations r RealRun) (entries p)) /\
  all (flat_map (obligations f FloatRun) (entries p)) /\
  all (map (fun k => Rabs (number (f k) - number (r k)) <= numeral bound) (results p)).

Definition statement (p : program) (bound : written) : Prop :=
  fold_right (fun P Q : Prop => P -> Q) (conclusion p bound) (hypotheses p).

(** In comparing a program's terms with readable ones, Coq should run the program and leave the mathematics folded. *)
Global Strategy 10 [rounded whole in_range representable is_whole accurate ln_domain tan_domain everywhere
  Rminus Rdiv Rle Rabs Rmin Rmax sqrt exp ln sin cos tan atan PI IZR Q2R Rlt_bool Rle_bool Req_bool andb orb negb not].

Lemma implies_intro (C : Prop) l : (Forall (fun P => P) l -> C) -> fold_right (fun P Q : Prop => P -> Q) C l.
Proof. induction l; cbn; auto. Qed.

Lemma all_Forall l : all l <-> Forall (fun P => P) l.
Proof.
  induction l as [| P [| Q l] IH]; [easy | |]; rewrite Forall_cons_iff, <- IH; cbn; tauto.
Qed.

Lemma Q2R_whole n : Q2R (inject_Z n) = IZR n.
Proof. unfold Q2R. cbn. field. Qed.

Lemma Q2R_quotient p q : Q2R (p / q) = Q2R p / Q2R q.
Proof.
  unfold Qdiv, Rdiv. rewrite Q2R_mult, RMicromega.Q2R_inv_ext. destruct Qeq_bool eqn:Zero; [| easy].
  now rewrite (RMicromega.Qeq_true _ _ Zero), RMicromega.Q2R_0, Rinv_0.
Qed.

Lemma numeral_Q2R w : numeral w = Q2R w.
Proof.
  destruct w as [[n d] e]. unfold rational. destruct e; cbn [numeral significand power_of_ten Qnum Qden];
    rewrite ?Q2R_quotient, ?Q2R_mult, ?Q2R_whole; destruct d; now rewrite <- ?(Q2R_whole n).
Qed.

(** * A run solves its nodes' equations, provided that operands come before their uses *)

Definition operands (n : node) : list index :=
  match n with
  | Input _ | Compute (Literal _ | Pi | Unreachable) _ _ => []
  | Compute (Cast a | Neg a | Abs a | Sqrt a | Integer _ a | Apply _ a) _ _ | Call _ a _ _ _ _ => [a]
  | Compute (Add a b | Sub a b | Mul a b | Div a b | Min a b | Max a b) _ _
  | Test (Compare _ a b | And a b | Or a b) => [a; b]
  | Compute (Select test a b) _ _ => [test; a; b]
  end.

Definition ordered (l : list (index * node)) : bool :=
  forallb (fun '(k, n) => forallb (fun a => a <? k)%positive (operands n)) l.

Lemma evaluate_operands v w s n : (forall a, In a (operands n) -> v a = w a) -> evaluate v s n = evaluate w s n.
Proof.
  destruct n as [| [] | | []]; cbn; intros H; repeat (rewrite H by tauto); reflexivity.
Qed.

Lemma execute_earlier s l : forall k m j, (j < k)%positive -> execute s (numbered k l) m j = lookup (numeric 0) m j.
Proof.
  induction l as [| n l IH]; intros k m j H; cbn; [easy |].
  rewrite IH, lookup_add by lia. destruct (Pos.eqb_spec j k); [lia | easy].
Qed.

Lemma run_solves s p k n : ordered (entries p) = true -> In (k, n) (entries p) -> run s p k = evaluate (run s p) s n.
Proof.
  unfold run, entries. generalize (PositiveMap.empty value), 1%positive.
  induction (nodes p) as [| first l IH]; [easy |]. intros m j [Hfirst Hrest]%andb_prop [[= -> ->] | Hin].
  - cbn [numbered execute]. rewrite execute_earlier, lookup_add, Pos.eqb_refl by lia.
    apply evaluate_operands. intros a Ha. rewrite forallb_forall in Hfirst. apply Hfirst, Pos.ltb_lt in Ha.
    rewrite execute_earlier, lookup_add by lia. destruct (Pos.eqb_spec a k); [lia | easy].
  - now apply IH.
Qed.

Lemma numbered_in {A} (l : list A) j k n : In (k, n) (numbered j l) -> In n l.
Proof. revert j. induction l; cbn; [easy |]. intros j [[= _ ->] | H]; eauto. Qed.
