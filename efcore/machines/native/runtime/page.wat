;; One page of a program: a loop around a table of jumps, so that going to a label costs no call.
;; The generator fills in the marked lines. A `block` here is only a label for the code after its `end`.
;;
;; A function finds its arguments on the stack, its closure in $value and its centre in CALLER.
;; A thunk finds the last two, and a frame is given its result in $value.

(func $page{number} (result i32)
  (local $hp i32) (local $sp i32) (local $fuel i64)
  (local $label i32) (local $value i64) (local $centre i32)
  (local $status i32) (local $count i32) (local $object i32) (local $header i32) (local $kind i32)
  (local $facts i32) (local $given i32) (local $taken i32) (local $at i32)
  {locals}
  (local.set $hp (i32.load (i32.const HEAP_POINTER)))
  (local.set $sp (i32.load (i32.const STACK_POINTER)))
  (local.set $fuel (i64.load (i32.const FUEL)))
  (local.set $label (i32.load (i32.const LABEL)))
  (local.set $value (i64.load (i32.const VALUE)))

  block $leave
  loop $jump
  block $dispatch block $return block $begin block $enter block $force block $select block $operate
  block $not_a_function block $apply block $apply_frame block $halt block $elsewhere block $shared
  {blocks}
  (br_table {targets} $shared (i32.sub (local.get $label) (i32.const {first})))
  {code}

  end $shared
  (br_table $halt $return $enter $force $apply_frame $elsewhere (local.get $label))

  end $elsewhere
  (local.set $status (i32.const ELSEWHERE))
  (br $leave)

  end $halt
  (local.set $status (i32.const FINISHED))
  (br $leave)

  end $apply_frame
  (i32.store (i32.const CALLER) (i32.load offset=4 (local.get $sp)))
  (local.set $count (i32.shr_u (i32.load offset=8 (local.get $sp)) (i32.const 1)))
  (local.set $sp (i32.add (local.get $sp) (i32.const 16)))

  end $apply
  {apply}

  end $not_a_function
  (local.set $status (i32.const NOT_A_FUNCTION))
  (br $leave)

  ;; The operation is in its register, with $value and OPERAND. CALLER is its account.
  end $operate
  (local.set $status (i32.const OPERATING))
  (br $leave)

  ;; No test of a `case` has passed $value. Its frame wants something to test in its place.
  end $select
  (if (i32.eqz (i32.and (i32.wrap_i64 (local.get $value)) (i32.const TAG_BITS)))
    (then (br_if $force (i32.ge_u (i32.load8_u (i32.wrap_i64 (local.get $value))) (i32.const THUNK)))))
  (local.set $status (i32.const SELECTING))
  (br $leave)

  ;; Going to an operand is a step, and going on to a result is not.
  end $force
  (local.set $count (i32.const 1))
  (br $begin)

  end $enter
  (local.set $count (i32.const 0))

  end $begin
  (loop $follow
    (local.set $object (i32.wrap_i64 (local.get $value)))
    (br_if $return (i32.and (local.get $object) (i32.const TAG_BITS)))
    (local.set $header (i32.load (local.get $object)))
    (local.set $kind (i32.and (local.get $header) (i32.const 255)))
    (if (i32.ne (local.get $kind) (i32.const THUNK))
      (then
        (br_if $return (i32.lt_u (local.get $kind) (i32.const THUNK)))
        (if (i32.eq (local.get $kind) (i32.const INDIRECT))
          (then (local.set $value (i64.load offset=8 (local.get $object))) (br $return)))
        (if (i32.eq (local.get $kind) (i32.const JOINED))
          (then (local.set $value (i64.load32_u offset=4 (local.get $object))) (br $follow)))
        (local.set $status (i32.const BLACK_HOLE))
        (br $leave))))
  ;; The check comes first, since the collector does not keep a hole's variables.
  (local.set $label (i32.add (i32.const ENTER) (local.get $count)))
  (br_if $dispatch (i32.lt_u (i32.sub (local.get $sp) (local.get $hp)) (i32.const {slack})))
  (br_if $dispatch (i64.le_s (local.get $fuel) (i64.const 0)))
  (local.set $fuel (i64.sub (local.get $fuel) (i64.extend_i32_u (local.get $count))))
  (local.set $label (i32.shr_u (local.get $header) (i32.const 8)))
  (i32.store (i32.const CALLER) (i32.load offset=4 (local.get $object)))
  (if (i32.eq (i32.load (local.get $sp)) (i32.const UPDATE))
    (then ;; One update serves both, so a loop takes no stack.
      (i32.store8 (local.get $object) (i32.const JOINED))
      (i32.store offset=4 (local.get $object) (i32.load offset=4 (local.get $sp)))
      (br $jump)))
  (i32.store (local.get $object) (i32.add (local.get $header) (i32.sub (i32.const HOLE) (i32.const THUNK))))
  (local.set $sp (i32.sub (local.get $sp) (i32.const 8)))
  (i64.store (local.get $sp) (i64.or (i64.shl (local.get $value) (i64.const 32)) (i64.const UPDATE)))
  (br $jump)

  end $return
  (local.set $header (i32.load (local.get $sp)))
  (if (i32.eq (local.get $header) (i32.const UPDATE))
    (then
      (local.set $object (i32.load offset=4 (local.get $sp)))
      (i64.store (local.get $object) (i64.const INDIRECT))
      (i64.store offset=8 (local.get $object) (local.get $value))
      (local.set $sp (i32.add (local.get $sp) (i32.const 8)))
      (local.set $header (i32.load (local.get $sp)))))
  (local.set $label (i32.shr_u (local.get $header) (i32.const 8)))

  ;; Everything that is alive is now in $value or on the stack.
  end $dispatch
  (if (i32.ge_u (i32.sub (local.get $sp) (local.get $hp)) (i32.const {slack}))
    (then (br_if $jump (i64.gt_s (local.get $fuel) (i64.const 0)))))
  (local.set $status (i32.const PAUSED))
  end $jump
  end $leave

  (i32.store (i32.const HEAP_POINTER) (local.get $hp))
  (i32.store (i32.const STACK_POINTER) (local.get $sp))
  (i64.store (i32.const FUEL) (local.get $fuel))
  (i32.store (i32.const LABEL) (local.get $label))
  (i64.store (i32.const VALUE) (local.get $value))
  (local.get $status))
