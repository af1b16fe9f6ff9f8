;; Part of every page: applies $value, whatever it is, to the $count arguments on the stack.
;; CALLER is the account of the first application. Few locals are alive at once: see `emitter.py`.

(loop $callee
  (local.set $object (i32.wrap_i64 (local.get $value)))
  (br_if $not_a_function (i32.and (local.get $object) (i32.const TAG_BITS)))
  (local.set $header (i32.load (local.get $object)))
  (local.set $kind (i32.and (local.get $header) (i32.const 255)))
  (if (i32.ge_u (local.get $kind) (i32.const THUNK))
    (then
      (if (i32.eq (local.get $kind) (i32.const INDIRECT))
        (then (local.set $value (i64.load offset=8 (local.get $object))) (br $callee)))
      (local.set $sp (i32.sub (local.get $sp) (i32.const 16)))
      (i32.store (local.get $sp) (i32.or (i32.shl (i32.const APPLY) (i32.const 8)) (i32.const FRAME)))
      (i32.store offset=4 (local.get $sp) (i32.load (i32.const CALLER)))
      (i32.store offset=8 (local.get $sp) (i32.or (i32.shl (local.get $count) (i32.const 1)) (i32.const 1)))
      (br $force))))

;; $facts are the function's, and $given counts the arguments that it already has.
(local.set $given (i32.const 0))
(if (i32.ne (local.get $kind) (i32.const FUNCTION))
  (then
    (br_if $not_a_function (i32.ne (local.get $kind) (i32.const PARTIAL)))
    (local.set $given (i32.shr_u (local.get $header) (i32.const 8)))
    (local.set $header (i32.load (i32.load offset=8 (local.get $object))))))
(local.set $facts
  (i32.add (i32.const LABELS) (i32.mul (i32.shr_u (local.get $header) (i32.const 8)) (i32.const LABEL_BYTES))))
(i64.store offset=RUNS (i32.load (i32.const CALLER)) (i64.add (i64.load offset=RUNS (i32.load (i32.const CALLER))) (i64.const 1)))

(local.set $taken (i32.sub (i32.load offset=ARITY_FIELD (local.get $facts)) (local.get $given)))
(if (i32.lt_u (local.get $taken) (local.get $count))
  (then ;; The arguments that are left over wait in a frame, beneath those that are taken.
    (i32.store (i32.const SCRATCH) (i32.sub (local.get $count) (local.get $taken)))
    (local.set $count (local.get $taken))
    (local.set $sp (local.tee $at (i32.sub (local.get $sp) (i32.const 16))))
    (loop $shift
      (i64.store (local.get $at) (i64.load offset=16 (local.get $at)))
      (local.set $at (i32.add (local.get $at) (i32.const 8)))
      (br_if $shift (local.tee $taken (i32.sub (local.get $taken) (i32.const 1)))))
    (i32.store (local.get $at) (i32.or (i32.shl (i32.const APPLY) (i32.const 8)) (i32.const FRAME)))
    (i32.store offset=8 (local.get $at) (i32.or (i32.shl (i32.load (i32.const SCRATCH)) (i32.const 1)) (i32.const 1)))
    (local.set $taken (i32.add (i32.load (i32.const CALLER)) (i32.mul (local.get $count) {stride})))
    (i32.store offset=4 (local.get $at) (local.get $taken))
    (i64.store offset=RUNS (local.get $taken) (i64.sub (i64.load offset=RUNS (local.get $taken)) (i64.const 1)))))
(local.set $fuel (i64.sub (local.get $fuel) (i64.extend_i32_u (local.get $count))))

;; $count becomes all the arguments that it has, and CALLER its centre.
(local.set $count (i32.add (local.get $count) (local.get $given)))
(if (i32.eq (i32.load offset=OWNER_FIELD (local.get $facts)) (i32.const BUILT_IN))
  (then ;; A primitive's nodes are copied at the expense of each application. The last has the delta.
    (local.set $at (local.get $given))
    (loop $lend
      (i64.store offset=COPIES (i32.load (i32.const CALLER))
        (i64.add (i64.load offset=COPIES (i32.load (i32.const CALLER)))
          (i64.load (i32.add (i32.load offset=COUNTERS_FIELD (local.get $facts)) (i32.shl (local.get $at) (i32.const 3))))))
      (if (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 1))) (local.get $count))
        (then (i32.store (i32.const CALLER) (i32.add (i32.load (i32.const CALLER)) {stride})) (br $lend)))))
  (else ;; Library code works for whoever gave it its first argument.
    (local.set $at (i32.load offset=4 (local.get $object)))
    (i32.store (i32.const CALLER) (select (local.get $at) (i32.and (i32.load (i32.const CALLER)) (i32.const -{centre_bytes})) (local.get $at)))
    (i32.store (i32.const CALLER) (select (i32.load (i32.const CALLER)) (i32.const 0) (i32.load offset=OWNER_FIELD (local.get $facts))))
    ;; The result is charged for all its arguments, so what was charged before is taken back.
    (if (local.get $given)
      (then
        (local.set $at (i32.add (i32.load offset=COUNTERS_FIELD (local.get $facts)) (i32.load (i32.const CALLER))))
        (local.set $at (i32.add (local.get $at) (i32.shl (local.get $given) (i32.const 3))))
        (i64.store (local.get $at) (i64.sub (i64.load (local.get $at)) (i64.const 1)))))))

(if (local.get $given)
  (then
    (loop $unpack
      (local.set $sp (i32.sub (local.get $sp) (i32.const 8)))
      (i64.store (local.get $sp) (i64.load offset=8 (i32.add (local.get $object) (i32.shl (local.get $given) (i32.const 3)))))
      (br_if $unpack (local.tee $given (i32.sub (local.get $given) (i32.const 1)))))
    (local.set $object (i32.load offset=8 (local.get $object)))))

(if (i32.eq (local.get $count) (i32.load offset=ARITY_FIELD (local.get $facts)))
  (then
    (local.set $value (i64.extend_i32_u (local.get $object)))
    (local.set $label (i32.shr_u (i32.load (local.get $object)) (i32.const 8)))
    (br $dispatch)))

;; Too few arguments
(if (i32.ne (i32.load offset=OWNER_FIELD (local.get $facts)) (i32.const BUILT_IN))
  (then
    (local.set $at (i32.add (i32.load offset=COUNTERS_FIELD (local.get $facts)) (i32.load (i32.const CALLER))))
    (local.set $at (i32.add (local.get $at) (i32.shl (local.get $count) (i32.const 3))))
    (i64.store (local.get $at) (i64.add (i64.load (local.get $at)) (i64.const 1)))))
(local.set $value (i64.extend_i32_u (local.get $hp)))
(i32.store (local.get $hp) (i32.or (i32.shl (local.get $count) (i32.const 8)) (i32.const PARTIAL)))
(i32.store offset=4 (local.get $hp) (i32.load (i32.const CALLER)))
(i64.store offset=8 (local.get $hp) (i64.extend_i32_u (local.get $object)))
(local.set $hp (i32.add (local.get $hp) (i32.const 16)))
(loop $pack
  (i64.store (local.get $hp) (i64.load (local.get $sp)))
  (local.set $hp (i32.add (local.get $hp) (i32.const 8)))
  (local.set $sp (i32.add (local.get $sp) (i32.const 8)))
  (br_if $pack (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
(br $return)
