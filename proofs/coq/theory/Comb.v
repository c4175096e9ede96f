(** A sector tree is a comb: a node is some steps out along a ray, and then some along a tooth.

    Here are the closed forms for ancestry and distance, and the recurrences that they satisfy. *)

Require Import Linear.

(** The tooth runs along direction [arm + side]. On the ray itself, [side] and [tooth] are 0. *)
Record position (A : Type) := At { arm : Z; side : Z; trunk : A; tooth : A }.
Arguments At {A}.
Arguments arm {A}.
Arguments side {A}.
Arguments trunk {A}.
Arguments tooth {A}.

Notation vertex := (position Z).

Definition root : vertex := At 0 0 0 0.

(** A vertex other than the root. *)
Definition proper (a : vertex) : Prop :=
  1 <= trunk a /\ (side a = 0 /\ tooth a = 0 \/ side a <> 0 /\ 1 <= tooth a).

Definition layer (a : vertex) := trunk a + tooth a.

Definition up (a : vertex) : vertex :=
  if 1 <? tooth a then At (arm a) (side a) (trunk a) (tooth a - 1)
  else if tooth a =? 1 then At (arm a) 0 (trunk a) 0
  else if 1 <? trunk a then At (arm a) 0 (trunk a - 1) 0
  else root.

(** Whether [top] is [a] or one of its ancestors. *)
Definition below (a top : vertex) : bool :=
  (arm a =? arm top) &&
  if side top =? 0 then trunk top <=? trunk a
  else (side a =? side top) && (trunk a =? trunk top) && (tooth top <=? tooth a).

(** The child of [top] on the way down to [a]. *)
Definition towards (a top : vertex) : vertex :=
  if trunk top <? trunk a then At (arm a) 0 (trunk top + 1) 0
  else At (arm a) (side a) (trunk a) (tooth top + 1).

(** The length of the path between two vertices of one arm. *)
Definition distance (a b : vertex) : Z :=
  if (side a =? side b) && (trunk a =? trunk b) then Z.abs (tooth a - tooth b)
  else Z.abs (trunk a - trunk b) + tooth a + tooth b.

Lemma vertex_eq (a b : vertex) :
  a = b <-> arm a = arm b /\ side a = side b /\ trunk a = trunk b /\ tooth a = tooth b.
Proof. destruct a, b; simpl. intuition congruence. Qed.

Definition vertex_eq_dec (a b : vertex) : {a = b} + {a <> b}.
Proof. decide equality; apply Z.eq_dec. Defined.

(** Split on each [if] of the goal, the innermost first. *)
Ltac cases :=
  repeat (match goal with
          | |- context [if ?b then _ else _] =>
              lazymatch b with context [if _ then _ else _] => fail | _ => destruct b eqn:? end
          end; cbn [arm side trunk tooth]).

Local Ltac comb :=
  rewrite ?vertex_eq; unfold proper, layer, below, distance, up, towards, root;
  cbn [arm side trunk tooth]; cases; lia.

Lemma proper_root : ~ proper root.
Proof. comb. Qed.

Lemma proper_layer a : proper a -> 1 <= layer a.
Proof. comb. Qed.

Lemma up_layer a : proper a -> layer (up a) = layer a - 1.
Proof. comb. Qed.

Lemma up_proper a : proper a -> up a = root \/ proper (up a).
Proof. comb. Qed.

Lemma below_refl a : below a a = true.
Proof. comb. Qed.

Lemma below_root c : proper c -> below root c = false.
Proof. comb. Qed.

Lemma below_arm a c : below a c = true -> arm a = arm c.
Proof. comb. Qed.

Lemma below_up a c : proper a -> proper c -> a <> c -> below (up a) c = below a c.
Proof. comb. Qed.

Lemma up_below a : proper a -> proper (up a) -> below a (up a) = true.
Proof. comb. Qed.

Lemma below_trans a b c : below a b = true -> below b c = true -> below a c = true.
Proof. comb. Qed.

Lemma below_layer a c : proper a -> proper c -> below a c = true -> a = c \/ layer c < layer a.
Proof. comb. Qed.

Lemma towards_spec a c : proper a -> proper c -> below a c = true -> a <> c ->
  proper (towards a c) /\ below a (towards a c) = true /\ up (towards a c) = c.
Proof. intros Ha Hc Hac Hne. split; [|split]; revert Ha Hc Hac Hne; comb. Qed.

Lemma towards_up a c : proper a -> proper c -> below a c = true -> towards a (up c) = c.
Proof. comb. Qed.

Lemma distance_nonneg a b : proper a -> proper b -> 0 <= distance a b.
Proof. comb. Qed.

Lemma distance_below a c : proper a -> proper c -> below a c = true -> distance a c = layer a - layer c.
Proof. comb. Qed.

Lemma distance_up a b : proper a -> proper b -> arm a = arm b -> below a b = false ->
  proper (up b) /\ distance a (up b) = distance a b - 1.
Proof. comb. Qed.
