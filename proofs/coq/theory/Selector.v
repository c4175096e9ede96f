(** A table as data, its selector as a function, and what its dispatch must show. *)

Require Import Linear Statement Plane Network Comb Forest Obligations Embedding Faults.

(** Use case number [which], under a turn, with these forms for its unknowns. *)
Record attempt := Attempt { which : N; turns : Z; arguments : list linear }.

(** The places of what breaks the tree, and the number of dead links outside it. *)
Notation signature := (list Z * nat)%type.

(** What to do with faults of one signature. Each quotient is one more unknown. *)
Record route := Route {
  serves : signature;
  quotients : list (linear * positive);
  attempts : choice (option attempt)
}.

(** The unknowns are [width] numbers that depend on the size alone; u - 1 and v - 1 for each break
    in order; the positive and negative part of each coordinate of the other dead links; and the
    quotients. *)
Record table := Table {
  width : nat;
  sized : size -> list N;
  extent : list linear;
  given : formula;
  trees : list (list Z);
  takes_links : bool;
  deepest : nat -> choice linear;
  changing : nat -> choice (option linear);
  exceptions : choice (list (list point));  (** Placements that have the next bound on depth instead. *)
  exceptionally : choice linear;
  all_cases : list case;
  routes : list route
}.

Fixpoint divide (quotients : list (linear * positive)) (env : list N) :=
  match quotients with
  | [] => env
  | (a, d) :: rest => divide rest (env ++ [Z.to_N (value env a / Zpos d)])
  end.

Definition coordinates_of (a : located Z) := let '(_, u, v) := a in [Z.to_N (u - 1); Z.to_N (v - 1)].

Definition parts_of (l : point * point) :=
  let '((a, b), (c, d)) := l in flat_map (fun x => [Z.to_N x; Z.to_N (- x)]) [a; b; c; d].

Definition same_list (a b : list Z) := if list_eq_dec Z.eq_dec a b then true else false.

Section Table.
  Variable T : table.

  (** A table that takes links has one tree. *)
  Definition home := hd [] (trees T).

  Definition route_for (s : signature) : route :=
    match find (fun r => same_list (fst (serves r)) (fst s) && (snd (serves r) =? snd s)%nat) (routes T) with
    | Some r => r
    | None => Route s [] (Take None)
    end.

  Definition case_for (a : attempt) := nth_error (all_cases T) (N.to_nat (which a)).

  Definition plan (c : case) (t : Z) (env : list N) : list Z * list (point * point) :=
    (turn_tree t (tree c),
     map (fun l : link => (place t (vertex_value env (outside l)), place t (vertex_value env (entry l))))
         (taken env (steps c))).

  (** The tree and the new edges, as (outside, entry), for dead nodes and links of the ball. *)
  Definition select (n : size) (points : list point) (links : list (point * point)) :=
    let sorted := breaks home points links in
    let barred := off_tree home links in
    let r := route_for (map place_of sorted, length barred) in
    let env := divide (quotients r)
                      (sized T n ++ flat_map coordinates_of sorted ++ flat_map parts_of barred) in
    match pick env (attempts r) with
    | Some a =>
        match case_for a with Some c => plan c (turns a) (look_up (arguments a) env) | None => ([], []) end
    | None => ([], [])
    end.

  (** * The obligation of one signature *)

  Fixpoint unknown_breaks (first : nat) (places : list Z) : list (located linear) :=
    match places with
    | [] => []
    | p :: rest =>
        (p, offset 1 (unknown first), if p mod 2 =? 0 then number 0 else offset 1 (unknown (1 + first)))
        :: unknown_breaks (2 + first) rest
    end.

  Fixpoint unknown_links (first count : nat) : list (point' * point') :=
    let integer i := minus (unknown (i + first)) (unknown (S i + first)) in
    match count with
    | O => []
    | S count => ((integer 0, integer 2), (integer 4, integer 6))%nat :: unknown_links (8 + first) count
    end.

  Definition point_of' (a : located linear) := let '(p, u, v) := a in spot' (p / 2) u v.

  Definition parent_spot' (a : located linear) :=
    let '(p, u, v) := a in
    if (p mod 2 =? 1) && flag home (p / 2) then spot' (p / 2) u (offset (-1) v)
    else spot' (p / 2) (offset (-1) u) v.

  Definition precedes' (a b : located linear) :=
    let '(p, u, v) := a in let '(q, u', v') := b in
    if p =? q then offset 1 u <=' u' \/' u =' u' /\' offset 1 v <=' v' else truth (p <? q).

  Fixpoint sorted_in_ball (sorted : list (located linear)) :=
    match sorted with
    | [] => Yes
    | (p, u, v) as a :: rest =>
        ball' (extent T) (p / 2) u v /\' match rest with b :: _ => precedes' a b | [] => Yes end /\'
        sorted_in_ball rest
    end.

  Definition healthy_ends (nodes : list point') (links : list (point' * point')) :=
    every (fun l => negate (some (same_point (fst l)) nodes) /\' negate (some (same_point (snd l)) nodes))
          links.

  Fixpoint divided (first : nat) (quotients : list (linear * positive)) :=
    match quotients with
    | [] => Yes
    | (a, d) :: rest =>
        let multiple := times (Zpos d) (unknown first) in
        (if never_negative a && (length (slopes a) <=? first)%nat
         then multiple <=' a /\' a <=' offset (Zpos d - 1) multiple else Yes) /\'
        divided (S first) rest
    end.

  Definition among (ps qs : list point') := every (fun p => some (same_point p) qs) ps.
  Definition same_points (ps qs : list point') := among ps qs /\' among qs ps.

  Definition exceptional (nodes : list point') :=
    picked (some (fun ps => truth (length ps =? length nodes)%nat /\' among (map (map_ends number) ps) nodes))
           (exceptions T).

  (** The case, turned, has these very faults. *)
  Definition matches (nodes : list point') (cut barred : list (point' * point')) (a : attempt) (c : case) :=
    let own := substitute (arguments a) in
    let moved p := turn' (turns a) (map_ends own p) in
    let points := map (fun s => moved (in_plane spot' s)) in
    every (fun e => own e =' e) (extent T) /\'
    same_points nodes (points (faults c)) /\'
    same_points (map fst cut) (points (severed c)) /\'
    every (fun l => some (same_link l) (map (map_ends moved) (dead_links c))) (cut ++ barred).

  (** The case is in force, and promises no less than the table does. *)
  Definition suffices (count : nat) (nodes : list point') (a : attempt) (c : case) :=
    let own := substitute (arguments a) in
    let within := picked (fun bound => own (depth c) <=' bound) in
    map_formula own (guard c) /\'
    (within (deepest T count) \/' exceptional nodes /\' within (exceptionally T)) /\'
    picked (fun bound => match bound, most_changes c with
                         | None, _ => Yes
                         | Some bound, Some m => own m <=' bound
                         | Some _, None => No
                         end) (changing T count).

  Definition well_formed (a : attempt) (c : case) :=
    symmetric (turns a) && forallb never_negative (arguments a) &&
    existsb (same_list (turn_tree (turns a) (tree c)))
            (if takes_links T then firstn 1 (trees T) else trees T).

  Definition dispatched (s : signature) :=
    let (places, count) := s in
    let r := route_for s in
    let sorted := unknown_breaks (width T) places in
    let nodes := nodes_among point_of' sorted in
    let cut := links_among point_of' parent_spot' sorted in
    let barred := unknown_links (width T + 2 * length places) count in
    given T /\' sorted_in_ball sorted /\' healthy_ends nodes cut /\'
    divided (width T + 2 * length places + 8 * count) (quotients r) ->'
    picked (fun a => match a with
                     | None => No
                     | Some a =>
                         match case_for a with
                         | None => No
                         | Some c => truth (well_formed a c) /\' matches nodes cut barred a c /\'
                                     suffices (length places + count) nodes a c
                         end
                     end) (attempts r).

  Definition signatures : list signature :=
    let top := if takes_links T then 4 * degree else 2 * degree in
    flat_map (fun count =>
      flat_map (fun barred => map (fun places => (places, barred)) (rising top (count - barred) 0))
               (if takes_links T then seq 0 (S count) else [O])) fault_counts.
End Table.
