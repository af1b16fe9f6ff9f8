;; The texts by which `show` writes a number. These too return 0 for what they leave to the host.

(func $on_text (param $code i32) (param $x i64) (param $y i64) (result i64)
  (local $text i32) (local $index i64)
  (if (i32.eq (local.get $code) (i32.const TEXT_BEFORE))
    (then
      (if (i32.and (i32.wrap_i64 (i64.and (local.get $x) (i64.const 1))) (i64.eq (local.get $y) (i64.const 1)))
        (then (return (call $digits (i64.shr_s (local.get $x) (i64.const 1))))))
      (return (i64.const 0))))
  (if (i32.ne (call $kind (local.get $x)) (i32.const TEXT)) (then (return (i64.const 0))))
  (local.set $text (i32.wrap_i64 (local.get $x)))
  (if (i32.eq (local.get $code) (i32.const TEXT_LENGTH))
    (then (return (call $integer (i64.load32_u offset=4 (local.get $text))))))
  (local.set $index (i64.shr_s (local.get $y) (i64.const 1)))
  (if (i32.or (i64.eqz (i64.and (local.get $y) (i64.const 1))) (i64.ge_u (local.get $index) (i64.load32_u offset=4 (local.get $text))))
    (then (return (i64.const 0))))
  (i64.or (i64.const CHARACTER_TAG)
    (i64.shl (i64.load32_u offset=8 (i32.add (local.get $text) (i32.shl (i32.wrap_i64 (local.get $index)) (i32.const 2))))
      (i64.const 3))))

;; The slack has room for twenty characters.
(func $digits (param $number i64) (result i64)
  (local $size i32) (local $rest i64) (local $text i32) (local $at i32)
  (if (local.tee $size (i64.lt_s (local.get $number) (i64.const 0)))
    (then (local.set $number (i64.sub (i64.const 0) (local.get $number)))))
  (local.set $rest (local.get $number))
  (loop $count
    (local.set $size (i32.add (local.get $size) (i32.const 1)))
    (br_if $count (i64.ne (local.tee $rest (i64.div_u (local.get $rest) (i64.const 10))) (i64.const 0))))
  (local.set $text (call $allocate (i32.add (i32.shl (local.get $size) (i32.const 2)) (i32.const 8))))
  (i32.store (local.get $text) (i32.const TEXT))
  (i32.store offset=4 (local.get $text) (local.get $size))
  (i32.store offset=8 (local.get $text) (i32.const 45)) ;; a minus, unless a digit goes over it
  (local.set $at (i32.add (local.get $text) (i32.shl (local.get $size) (i32.const 2))))
  (loop $write
    (i64.store32 offset=4 (local.get $at) (i64.add (i64.rem_u (local.get $number) (i64.const 10)) (i64.const 48)))
    (local.set $at (i32.sub (local.get $at) (i32.const 4)))
    (br_if $write (i64.ne (local.tee $number (i64.div_u (local.get $number) (i64.const 10))) (i64.const 0))))
  (i64.extend_i32_u (local.get $text)))
