;; What a primitive or a `case` does is defined once, in the host. Its answers are remembered here
;; by the operation and the operands' shapes, so it is asked about each only once.

;; Carries out OPERATION on VALUE and OPERAND, or returns 0 if the host must be asked.
(func $operate (result i32)
  (local $x i64) (local $y i64) (local $code i32) (local $result i64)
  (local.set $x (i64.load (i32.const VALUE)))
  (local.set $y (i64.load (i32.const OPERAND)))
  (local.set $code (i32.load8_u (i32.const OPERATION)))
  (if (i32.lt_u (local.get $code) (i32.const BY_SORT))
    (then
      (local.set $result
        (if (result i64) (i32.ge_u (local.get $code) (i32.const TEXT_BEFORE))
          (then (call $on_text (local.get $code) (local.get $x) (local.get $y)))
          (else (call $on_numbers (local.get $code) (local.get $x) (local.get $y)))))
      (if (i64.ne (local.get $result) (i64.const 0))
        (then (return (call $give (local.get $result)))))))
  (if (i32.eq (local.get $code) (i32.const BY_SORT))
    (then (return (call $recall (call $sort (local.get $x)) (call $sort (local.get $y))))))
  (call $recall (call $shape (local.get $x)) (call $shape (local.get $y))))

;; The same for a `case` on VALUE. A double that is whole is tested again as an integer.
(func $select (result i32)
  (local $x i64) (local $number f64) (local $whole i64) (local $frame i32) (local $facts i32)
  (local.set $frame (i32.load (i32.const STACK_POINTER)))
  (local.set $facts (call $facts (i32.shr_u (i32.load (local.get $frame)) (i32.const 8))))
  (i32.store (i32.const OPERATION) (i32.load offset=TESTS_FIELD (local.get $facts)))
  (i32.store (i32.const CALLER) (i32.add (i32.load offset=ACCOUNT_FIELD (local.get $facts)) (i32.load offset=4 (local.get $frame))))
  (local.set $x (i64.load (i32.const VALUE)))
  ;; The code has made every test that one of these could pass.
  (if (i32.or (i32.wrap_i64 (i64.and (local.get $x) (i64.const 1))) (call $is_character (local.get $x)))
    (then (return (call $give (i64.const NO_MATCH)))))
  (if (i32.eq (i32.load8_u (i32.const OPERATION)) (i32.const SMALL_TESTS))
    (then
      (if (i32.eq (call $kind (local.get $x)) (i32.const LARGE))
        (then (return (call $give (i64.const NO_MATCH)))))
      (if (i32.eq (call $kind (local.get $x)) (i32.const DOUBLE))
        (then
          (local.set $number (call $as_double (local.get $x)))
          (local.set $whole (call $whole (local.get $number)))
          (return
            (call $give
              (select (local.get $whole) (i64.const NO_MATCH)
                (i32.and (i32.wrap_i64 (i64.and (local.get $whole) (i64.const 1)))
                  (f64.eq (local.get $number) (f64.trunc (local.get $number)))))))))))
  (call $recall (call $shape (local.get $x)) (i64.const NOTHING)))

(func $give (param $word i64) (result i32)
  (i64.store (i32.const VALUE) (local.get $word))
  (i32.store (i32.const LABEL) (i32.const RETURN))
  (i32.const 1))

;; That of an object, or else 0.
(func $kind (param $word i64) (result i32)
  (if (result i32) (i32.and (i32.wrap_i64 (local.get $word)) (i32.const TAG_BITS))
    (then (i32.const 0))
    (else (i32.load8_u (i32.wrap_i64 (local.get $word))))))

;; All that the host would see of a value, as one word; or 0 if that needs more.
(func $shape (param $word i64) (result i64)
  (local $kind i32)
  (if (i32.eqz (local.tee $kind (call $kind (local.get $word)))) (then (return (local.get $word))))
  (if (i32.eq (local.get $kind) (i32.const DATA)) (then (return (i64.load (i32.wrap_i64 (local.get $word))))))
  (select (i64.const FUNCTION) (i64.const 0) (i32.le_u (local.get $kind) (i32.const PARTIAL))))

;; A shape that is the same for all characters, and for all integers or doubles of one sign.
(func $sort (param $word i64) (result i64)
  (local $kind i32) (local $number f64)
  (local.set $kind (call $kind (local.get $word)))
  (if (i32.wrap_i64 (i64.and (local.get $word) (i64.const 1)))
    (then (return (i64.or (i64.shr_s (local.get $word) (i64.const 63)) (i64.const 1)))))
  (if (call $is_character (local.get $word)) (then (return (i64.const CHARACTER_TAG))))
  (if (i32.eq (local.get $kind) (i32.const LARGE))
    (then (return (i64.load32_u (i32.wrap_i64 (local.get $word))))))
  (if (i32.eq (local.get $kind) (i32.const DOUBLE))
    (then
      (local.set $number (call $as_double (local.get $word)))
      (if (f64.eq (local.get $number) (local.get $number))
        (then (return (i64.or (i64.reinterpret_f64 (f64.copysign (f64.const 1) (local.get $number))) (i64.const DOUBLE)))))))
  (call $shape (local.get $word)))

(func $is_character (param $word i64) (result i32)
  (i32.eq (i32.and (i32.wrap_i64 (local.get $word)) (i32.const TAG_BITS)) (i32.const CHARACTER_TAG)))

;; Obeys the answer for these keys if there is one. Otherwise it says where the host may put it.
(func $recall (param $x i64) (param $y i64) (result i32)
  (local $answer i32) (local $hash i64)
  (local.set $answer (i32.const SPARE_ANSWER))
  (if (i32.and (i64.ne (local.get $x) (i64.const 0)) (i64.ne (local.get $y) (i64.const 0)))
    (then
      (local.set $hash (i64.mul (i64.add (local.get $x) (i64.shl (i64.load32_u (i32.const OPERATION)) (i64.const 24))) (i64.const 0x9e3779b97f4a7c15)))
      (local.set $hash (i64.mul (i64.xor (i64.rotl (local.get $hash) (i64.const 29)) (local.get $y)) (i64.const 0x9e3779b97f4a7c15)))
      (local.set $answer
        (i32.add (i32.const ANSWERS)
          (i32.mul (i32.const ANSWER_BYTES)
            (i32.wrap_i64 (i64.shr_u (local.get $hash) (i64.sub (i64.const 64) (i64.const ANSWER_BITS)))))))
      (if (i32.and (i32.eq (i32.load offset=OPERATION_FIELD (local.get $answer)) (i32.load (i32.const OPERATION)))
            (i32.and (i64.eq (i64.load (local.get $answer)) (local.get $x)) (i64.eq (i64.load offset=8 (local.get $answer)) (local.get $y))))
        (then (call $obey (local.get $answer)) (return (i32.const 1))))))
  (i32.store (i32.const ANSWER) (local.get $answer))
  (i64.store (i32.const KEY) (local.get $x))
  (i64.store offset=8 (i32.const KEY) (local.get $y))
  (i32.const 0))

(func $obey (param $answer i32)
  (local $result i64) (local $object i32) (local $copy i32) (local $steps i64) (local $bytes i32)
  (local.set $result (i64.load offset=RESULT_FIELD (local.get $answer)))
  (local.set $object (i32.load (i32.const VALUE)))
  block $rename block $expand block $take_field block $give
  (br_table $give $take_field $expand $rename (i32.load offset=ACTION_FIELD (local.get $answer)))

  end $give
  (drop (call $give (local.get $result)))
  return

  end $take_field
  (i64.store (i32.const VALUE)
    (i64.load offset=8 (i32.add (local.get $object) (i32.shl (i32.wrap_i64 (local.get $result)) (i32.const 3)))))
  (i32.store (i32.const LABEL) (i32.const ENTER))
  return

  ;; A template is a function of the operands' fields. For a `case`, choosing it is a delta too.
  end $expand
  (if (i64.ne (local.tee $steps (i64.shr_u (local.get $result) (i64.const 32))) (i64.const 0))
    (then
      (i64.store (i32.const FUEL) (i64.sub (i64.load (i32.const FUEL)) (local.get $steps)))
      (local.set $copy (i32.load (i32.const CALLER)))
      (i64.store offset=DELTAS (local.get $copy) (i64.add (i64.load offset=DELTAS (local.get $copy)) (i64.const 1)))))
  (call $push_fields (i64.load (i32.const OPERAND)))
  (call $push_fields (i64.load (i32.const VALUE)))
  (i64.store (i32.const VALUE) (i64.const NOTHING))
  (i32.store (i32.const LABEL) (i32.wrap_i64 (local.get $result)))
  return

  end $rename
  (local.set $bytes (i32.shl (i32.add (i32.load offset=4 (local.get $object)) (i32.const 1)) (i32.const 3)))
  (local.set $copy (call $allocate (local.get $bytes)))
  (memory.copy (local.get $copy) (local.get $object) (local.get $bytes))
  (i64.store (local.get $copy) (local.get $result))
  (drop (call $give (i64.extend_i32_u (local.get $copy)))))

(func $push_fields (param $word i64)
  (local $object i32) (local $field i32) (local $sp i32)
  (br_if 0 (i32.ne (call $kind (local.get $word)) (i32.const DATA)))
  (local.set $object (i32.wrap_i64 (local.get $word)))
  (local.set $field (i32.add (local.get $object) (i32.shl (i32.load offset=4 (local.get $object)) (i32.const 3))))
  (local.set $sp (i32.load (i32.const STACK_POINTER)))
  (loop $next
    (i64.store (local.tee $sp (i32.sub (local.get $sp) (i32.const 8))) (i64.load (local.get $field)))
    (br_if $next (i32.ne (local.tee $field (i32.sub (local.get $field) (i32.const 8))) (local.get $object))))
  (i32.store (i32.const STACK_POINTER) (local.get $sp)))
