;; Arithmetic that is too frequent to ask the host about. Every function here returns 0 for a case
;; that it leaves to the host, and that includes every error.

(func $on_numbers (param $code i32) (param $x i64) (param $y i64) (result i64)
  (local $are_small i32) (local $x_kind i32) (local $y_kind i32)
  (local.set $are_small (i32.and (i32.wrap_i64 (i64.and (local.get $x) (local.get $y))) (i32.const 1)))
  (if (i32.and (call $is_character (local.get $x)) (call $is_character (local.get $y)))
    (then (return (call $verdict (local.get $code) (i64.lt_s (local.get $x) (local.get $y)) (i64.eq (local.get $x) (local.get $y))))))
  (local.set $x_kind (call $number_kind (local.get $x)))
  (local.set $y_kind (call $number_kind (local.get $y)))
  (if (i32.or (i32.eqz (local.get $x_kind)) (i32.eqz (local.get $y_kind))) (then (return (i64.const 0))))
  (if (i32.or (i32.eq (local.get $x_kind) (i32.const LARGE)) (i32.eq (local.get $y_kind) (i32.const LARGE)))
    (then
      (if (i32.or (i32.eq (local.get $x_kind) (i32.const DOUBLE)) (i32.eq (local.get $y_kind) (i32.const DOUBLE)))
        (then (return (i64.const 0))))
      (return (call $on_large (local.get $code)))))
  (if (i32.and (local.get $are_small)
        (i32.and (i32.ne (local.get $code) (i32.const FRACTION))
          (i32.and (i32.ne (local.get $code) (i32.const SQUARE_ROOT)) (i32.ne (local.get $code) (i32.const TO_DOUBLE)))))
    (then (return (call $on_small (local.get $code) (i64.shr_s (local.get $x) (i64.const 1)) (i64.shr_s (local.get $y) (i64.const 1))))))
  (call $on_doubles (local.get $code) (call $as_double (local.get $x)) (call $as_double (local.get $y))))

;; 1 for a small integer, DOUBLE, LARGE, or 0 for what is no number.
(func $number_kind (param $word i64) (result i32)
  (local $kind i32)
  (if (i32.wrap_i64 (i64.and (local.get $word) (i64.const 1))) (then (return (i32.const 1))))
  (local.set $kind (call $kind (local.get $word)))
  (select (local.get $kind) (i32.const 0)
    (i32.or (i32.eq (local.get $kind) (i32.const DOUBLE)) (i32.eq (local.get $kind) (i32.const LARGE)))))

(func $verdict (param $code i32) (param $less i32) (param $equal i32) (result i64)
  (local $holds i32)
  block $known block $at_least block $greater block $at_most block $less block $unequal block $equal block $other
  (br_table $equal $unequal $less $at_most $greater $at_least $other (i32.sub (local.get $code) (i32.const EQUAL)))
  end $other (return (i64.const 0))
  end $equal (local.set $holds (local.get $equal)) (br $known)
  end $unequal (local.set $holds (i32.eqz (local.get $equal))) (br $known)
  end $less (local.set $holds (local.get $less)) (br $known)
  end $at_most (local.set $holds (i32.or (local.get $less) (local.get $equal))) (br $known)
  end $greater (local.set $holds (i32.eqz (i32.or (local.get $less) (local.get $equal)))) (br $known)
  end $at_least (local.set $holds (i32.eqz (local.get $less)))
  end $known
  (select (i64.const TRUE) (i64.const FALSE) (local.get $holds)))

;; The operands have 63 bits, so only a product can overflow 64.
(func $on_small (param $code i32) (param $x i64) (param $y i64) (result i64)
  (local $rest i64) (local $rounds i64)
  block $compare block $same block $before block $after block $negate block $divide block $multiply block $subtract block $add
  (br_table $add $subtract $multiply $divide $divide $compare $compare $compare $compare $compare $compare $compare
    $negate $compare $compare $same $same $same $same $after $before $same (local.get $code))
  end $add (return (call $integer (i64.add (local.get $x) (local.get $y))))
  end $subtract (return (call $integer (i64.sub (local.get $x) (local.get $y))))

  end $multiply
  (if (f64.lt (f64.abs (f64.mul (f64.convert_i64_s (local.get $x)) (f64.convert_i64_s (local.get $y)))) (f64.const 0x1p62))
    (then (return (call $integer (i64.mul (local.get $x) (local.get $y))))))
  (return (call $on_large (local.get $code)))

  end $divide
  (if (i64.eqz (local.get $y)) (then (return (i64.const 0))))
  (local.set $rest (i64.rem_s (local.get $x) (local.get $y)))
  (local.set $rounds
    (i64.extend_i32_u
      (i32.and (i64.ne (local.get $rest) (i64.const 0)) (i64.lt_s (i64.xor (local.get $rest) (local.get $y)) (i64.const 0)))))
  (if (i32.eq (local.get $code) (i32.const MODULO))
    (then (return (call $integer (i64.add (local.get $rest) (i64.mul (local.get $rounds) (local.get $y)))))))
  (return (call $integer (i64.sub (i64.div_s (local.get $x) (local.get $y)) (local.get $rounds))))

  end $negate (return (call $integer (i64.sub (i64.const 0) (local.get $x))))
  end $after (return (call $integer (i64.add (local.get $x) (i64.const 1))))
  end $before (return (call $integer (i64.sub (local.get $x) (i64.const 1))))
  end $same (return (call $integer (local.get $x)))
  end $compare
  (call $verdict (local.get $code) (i64.lt_s (local.get $x) (local.get $y)) (i64.eq (local.get $x) (local.get $y))))

(func $integer (param $number i64) (result i64)
  (local $object i32) (local $is_negative i32)
  (if (i64.eq (i64.shr_s (i64.shl (local.get $number) (i64.const 1)) (i64.const 1)) (local.get $number))
    (then (return (i64.or (i64.shl (local.get $number) (i64.const 1)) (i64.const 1)))))
  (local.set $is_negative (i64.lt_s (local.get $number) (i64.const 0)))
  (local.set $object (call $allocate (i32.const 16)))
  (i64.store offset=8 (local.get $object)
    (select (i64.sub (i64.const 0) (local.get $number)) (local.get $number) (local.get $is_negative)))
  (call $finish (i32.add (local.get $object) (i32.const 8)) (i32.const 2) (local.get $is_negative)))

(func $on_doubles (param $code i32) (param $x f64) (param $y f64) (result i64)
  block $other block $ceiling block $floor block $round block $truncate block $same block $root block $negate
  block $fraction block $compare block $multiply block $subtract block $add
  (br_table $add $subtract $multiply $other $other $compare $compare $compare $compare $compare $compare $fraction
    $negate $root $same $truncate $round $floor $ceiling $other (local.get $code))
  end $add (return (call $double (f64.add (local.get $x) (local.get $y))))
  end $subtract (return (call $double (f64.sub (local.get $x) (local.get $y))))
  end $multiply (return (call $double (f64.mul (local.get $x) (local.get $y))))
  end $compare
  (br_if $other (i32.or (f64.ne (local.get $x) (local.get $x)) (f64.ne (local.get $y) (local.get $y))))
  (return (call $verdict (local.get $code) (f64.lt (local.get $x) (local.get $y)) (f64.eq (local.get $x) (local.get $y))))
  end $fraction (return (call $double (f64.div (local.get $x) (local.get $y))))
  end $negate (return (call $double (f64.neg (local.get $x))))
  end $root (return (call $double (f64.sqrt (local.get $x))))
  end $same (return (call $double (local.get $x)))
  end $truncate (return (call $whole (local.get $x)))
  end $round (return (call $whole (f64.nearest (local.get $x))))
  end $floor (return (call $whole (f64.floor (local.get $x))))
  end $ceiling (return (call $whole (f64.ceil (local.get $x))))
  end $other
  (i64.const 0))

(func $as_double (param $word i64) (result f64)
  (if (result f64) (i32.wrap_i64 (i64.and (local.get $word) (i64.const 1)))
    (then (f64.convert_i64_s (i64.shr_s (local.get $word) (i64.const 1))))
    (else (f64.load offset=8 (i32.wrap_i64 (local.get $word))))))

;; The slack has room for one.
(func $double (param $number f64) (result i64)
  (local $object i32)
  (local.set $object (call $allocate (i32.const 16)))
  (i64.store (local.get $object) (i64.or (i64.const 0x200000000) (i64.const DOUBLE)))
  (f64.store offset=8 (local.get $object) (local.get $number))
  (i64.extend_i32_u (local.get $object)))

;; Without its fraction, if that is a small integer.
(func $whole (param $number f64) (result i64)
  (if (result i64) (f64.lt (f64.abs (local.get $number)) (f64.const 0x1p62))
    (then (i64.or (i64.shl (i64.trunc_f64_s (local.get $number)) (i64.const 1)) (i64.const 1)))
    (else (i64.const 0))))
