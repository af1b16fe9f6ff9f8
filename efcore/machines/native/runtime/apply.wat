;; Part of every page: applies $value, whatever it is, to the $count arguments on the stack.
;; $caller is the account of the first application.

(local.set $status (i32.const NOT_A_FUNCTION))
(loop $callee
  (local.set $object (i32.wrap_i64 (local.get $value)))
  (br_if $leave (i32.and (local.get $object) (i32.const TAG_BITS)))
  (local.set $header (i32.load (local.get $object)))
  (local.set $kind (i32.and (local.get $header) (i32.const 255)))
  (if (i32.ge_u (local.get $kind) (i32.const THUNK))
    (then
      (if (i32.eq (local.get $kind) (i32.const INDIRECT))
        (then (local.set $value (i64.load offset=8 (local.get $object))) (br $callee)))
      (local.set $sp (i32.sub (local.get $sp) (i32.const 16)))
      (i32.store (local.get $sp) (i32.or (i32.shl (i32.const APPLY) (i32.const 8)) (i32.const FRAME)))
      (i32.store offset=4 (local.get $sp) (local.get $caller))
      (i32.store offset=8 (local.get $sp) (i32.or (i32.shl (local.get $count) (i32.const 1)) (i32.const 1)))
      (br $force))))

(local.set $function (local.get $object))
(local.set $given (i32.const 0))
(if (i32.ne (local.get $kind) (i32.const FUNCTION))
  (then
    (br_if $leave (i32.ne (local.get $kind) (i32.const PARTIAL)))
    (local.set $function (i32.load offset=8 (local.get $object)))
    (local.set $given (i32.shr_u (local.get $header) (i32.const 8)))
    (local.set $header (i32.load (local.get $function)))))
(local.set $label (i32.shr_u (local.get $header) (i32.const 8)))
(local.set $facts (i32.add (i32.const LABELS) (i32.mul (local.get $label) (i32.const LABEL_BYTES))))
(local.set $taken (i32.sub (i32.load offset=ARITY_FIELD (local.get $facts)) (local.get $given)))
(local.set $taken (select (local.get $count) (local.get $taken) (i32.lt_u (local.get $count) (local.get $taken))))

;; Count the betas. In the program's own code, each account begins a centre.
(local.set $fuel (i64.sub (local.get $fuel) (i64.extend_i32_u (local.get $taken))))
(i64.store offset=RUNS (local.get $caller) (i64.add (i64.load offset=RUNS (local.get $caller)) (i64.const 1)))
(local.set $stride
  (select (i32.const ACCOUNT_BYTES) (i32.const {centre_bytes})
    (i32.and (local.get $caller) (i32.sub (i32.const {centre_bytes}) (i32.const 1)))))
(local.set $next (i32.add (local.get $caller) (i32.mul (local.get $taken) (local.get $stride))))

;; Library code works for whoever gave it its first argument.
(local.set $centre (i32.load offset=4 (local.get $object)))
(if (i32.eq (i32.load offset=OWNER_FIELD (local.get $facts)) (i32.const FOREIGN))
  (then
    (local.set $centre
      (select (local.get $centre) (i32.and (local.get $caller) (i32.const -{centre_bytes})) (local.get $centre)))))

;; A primitive's nodes are copied at the caller's expense.
(if (local.tee $at (i32.load offset=LENT_FIELD (local.get $facts)))
  (then
    (local.set $at (i32.add (local.get $at) (i32.shl (local.get $given) (i32.const 3))))
    (loop $lend
      (i64.store offset=COPIES (local.get $caller)
        (i64.add (i64.load offset=COPIES (local.get $caller)) (i64.load (local.get $at))))
      (local.set $at (i32.add (local.get $at) (i32.const 8)))
      (br_if $lend (i32.ne (local.tee $caller (i32.add (local.get $caller) (local.get $stride))) (local.get $next))))))

;; Whatever this becomes is charged for all its arguments, so what was charged before is taken back.
(local.set $at (i32.add (i32.load offset=PARTIAL_FIELD (local.get $facts)) (local.get $centre)))
(if (local.get $given)
  (then
    (local.set $kind (i32.add (local.get $at) (i32.shl (local.get $given) (i32.const 3))))
    (i64.store (local.get $kind) (i64.sub (i64.load (local.get $kind)) (i64.const 1)))))

(if (i32.lt_u (local.get $taken) (local.get $count))
  (then ;; The arguments that are left over wait in a frame, beneath those that are taken.
    (i64.store offset=RUNS (local.get $next) (i64.sub (i64.load offset=RUNS (local.get $next)) (i64.const 1)))
    (local.set $sp (local.tee $kind (i32.sub (local.get $sp) (i32.const 16))))
    (local.set $header (i32.add (local.get $sp) (i32.shl (local.get $taken) (i32.const 3))))
    (loop $shift
      (i64.store (local.get $kind) (i64.load offset=16 (local.get $kind)))
      (br_if $shift (i32.ne (local.tee $kind (i32.add (local.get $kind) (i32.const 8))) (local.get $header))))
    (i32.store (local.get $kind) (i32.or (i32.shl (i32.const APPLY) (i32.const 8)) (i32.const FRAME)))
    (i32.store offset=4 (local.get $kind) (local.get $next))
    (i32.store offset=8 (local.get $kind)
      (i32.or (i32.shl (i32.sub (local.get $count) (local.get $taken)) (i32.const 1)) (i32.const 1)))))

(local.set $taken (i32.add (local.get $taken) (local.get $given)))
(if (local.get $given)
  (then
    (loop $unpack
      (local.set $sp (i32.sub (local.get $sp) (i32.const 8)))
      (i64.store (local.get $sp) (i64.load offset=8 (i32.add (local.get $object) (i32.shl (local.get $given) (i32.const 3)))))
      (br_if $unpack (local.tee $given (i32.sub (local.get $given) (i32.const 1)))))))

(if (i32.eq (local.get $taken) (i32.load offset=ARITY_FIELD (local.get $facts)))
  (then
    (local.set $value (i64.extend_i32_u (local.get $function)))
    (local.set $caller
      (select (i32.sub (local.get $next) (local.get $stride)) (local.get $centre)
        (i32.eq (i32.load offset=OWNER_FIELD (local.get $facts)) (i32.const BUILT_IN))))
    (br $dispatch)))

;; Too few arguments
(local.set $at (i32.add (local.get $at) (i32.shl (local.get $taken) (i32.const 3))))
(i64.store (local.get $at) (i64.add (i64.load (local.get $at)) (i64.const 1)))
(local.set $value (i64.extend_i32_u (local.get $hp)))
(i32.store (local.get $hp) (i32.or (i32.shl (local.get $taken) (i32.const 8)) (i32.const PARTIAL)))
(i32.store offset=4 (local.get $hp) (local.get $centre))
(i64.store offset=8 (local.get $hp) (i64.extend_i32_u (local.get $function)))
(local.set $hp (i32.add (local.get $hp) (i32.const 16)))
(loop $pack
  (i64.store (local.get $hp) (i64.load (local.get $sp)))
  (local.set $hp (i32.add (local.get $hp) (i32.const 8)))
  (local.set $sp (i32.add (local.get $sp) (i32.const 8)))
  (br_if $pack (local.tee $taken (i32.sub (local.get $taken) (i32.const 1)))))
(br $return)
