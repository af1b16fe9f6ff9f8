;; Large integers, as a sign and digits of 32 bits. Sizes count digits.

;; The operands: where their digits are, how many they have, and their signs.
(global $x (mut i32) (i32.const 0)) (global $x_size (mut i32) (i32.const 0)) (global $x_negative (mut i32) (i32.const 0))
(global $y (mut i32) (i32.const 0)) (global $y_size (mut i32) (i32.const 0)) (global $y_negative (mut i32) (i32.const 0))

;; VALUE and OPERAND are integers. The host is left the results that may pass Ef's limit, and the
;; products for which it has a better method than this.
(func $on_large (param $code i32) (result i64)
  (local $both i32) (local $order i32)
  (call $unpack_operands)
  (if (i32.gt_u (local.get $code) (i32.const MODULO))
    (then
      (if (i32.and (i32.eq (local.get $code) (i32.const NEGATE)) (i32.lt_u (global.get $x_size) (i32.const MOST_DIGITS)))
        (then
          (i64.store (i32.const OPERAND) (i64.load (i32.const VALUE)))
          (i64.store (i32.const VALUE) (i64.const 1))
          (return (call $on_large (i32.const SUBTRACT)))))
      (local.set $order
        (if (result i32) (i32.eq (global.get $x_negative) (global.get $y_negative))
          (then (call $compare_sizes))
          (else (i32.const 1))))
      (if (global.get $x_negative) (then (local.set $order (i32.sub (i32.const 0) (local.get $order)))))
      (call $weigh (i64.extend_i32_u (i32.shr_u (global.get $x_size) (i32.const 3))))
      (return (call $verdict (local.get $code) (i32.lt_s (local.get $order) (i32.const 0)) (i32.eqz (local.get $order))))))

  (local.set $both (i32.add (global.get $x_size) (global.get $y_size)))
  (if (i32.ge_u (local.get $both) (i32.const MOST_DIGITS)) (then (return (i64.const 0))))
  (if (i32.and (i32.eq (local.get $code) (i32.const MULTIPLY))
        (i32.and (i32.gt_u (global.get $x_size) (i32.const 300)) (i32.gt_u (global.get $y_size) (i32.const 300))))
    (then (return (i64.const 0))))
  (if (i32.and (i32.ge_u (local.get $code) (i32.const DIVIDE)) (i32.eqz (global.get $y_size)))
    (then (return (i64.const 0))))

  (call $make_room (i32.shl (i32.add (local.get $both) (i32.const 8)) (i32.const 4)))
  (call $unpack_operands)
  (call $weigh (i64.extend_i32_u (i32.shr_u (local.get $both) (i32.const 2))))
  (if (i32.eq (local.get $code) (i32.const MULTIPLY)) (then (return (call $multiply))))
  (if (i32.ge_u (local.get $code) (i32.const DIVIDE))
    (then (return (call $divide (i32.eq (local.get $code) (i32.const MODULO))))))
  (global.set $y_negative (i32.xor (global.get $y_negative) (i32.eq (local.get $code) (i32.const SUBTRACT))))
  (call $add))

(func $unpack_operands
  (call $unpack (i64.load (i32.const VALUE)) (i32.const SCRATCH))
  (global.set $x_negative) (global.set $x_size) (global.set $x)
  (call $unpack (i64.load (i32.const OPERAND)) (i32.add (i32.const SCRATCH) (i32.const 8)))
  (global.set $y_negative) (global.set $y_size) (global.set $y))

;; A small integer's digits are put at $spare.
(func $unpack (param $word i64) (param $spare i32) (result i32 i32 i32)
  (local $object i32) (local $size i64)
  (local.set $object (i32.wrap_i64 (local.get $word)))
  (if (i32.eqz (i32.and (local.get $object) (i32.const 1)))
    (then
      (return (i32.add (local.get $object) (i32.const 8)) (i32.load offset=4 (local.get $object)) (i32.load8_u offset=1 (local.get $object)))))
  (local.set $size (i64.shr_s (local.get $word) (i64.const 1)))
  (if (i64.lt_s (local.get $word) (i64.const 0)) (then (local.set $size (i64.sub (i64.const 0) (local.get $size)))))
  (i64.store (local.get $spare) (local.get $size))
  (local.get $spare)
  (call $significant (local.get $spare) (i32.const 2))
  (i64.lt_s (local.get $word) (i64.const 0)))

(func $exchange_operands
  (global.get $x) (global.get $x_size) (global.get $x_negative)
  (global.set $x (global.get $y)) (global.set $x_size (global.get $y_size)) (global.set $x_negative (global.get $y_negative))
  (global.set $y_negative) (global.set $y_size) (global.set $y))

;; The size without leading zeros.
(func $significant (param $digits i32) (param $size i32) (result i32)
  (loop $next
    (if (local.get $size)
      (then
        (if (i32.eqz (i32.load (i32.add (local.get $digits) (i32.shl (i32.sub (local.get $size) (i32.const 1)) (i32.const 2)))))
          (then (local.set $size (i32.sub (local.get $size) (i32.const 1))) (br $next))))))
  (local.get $size))

;; Room for this many digits, after a header.
(func $new_digits (param $size i32) (result i32)
  (i32.add (call $allocate (i32.add (i32.shl (local.get $size) (i32.const 2)) (i32.const 8))) (i32.const 8)))

;; The word for new digits: a small integer, if it can be.
(func $finish (param $digits i32) (param $size i32) (param $is_negative i32) (result i64)
  (local $number i64)
  (local.set $size (call $significant (local.get $digits) (local.get $size)))
  (if (i32.le_u (local.get $size) (i32.const 2))
    (then
      (local.set $number (i64.load (local.get $digits)))
      (if (i32.lt_u (local.get $size) (i32.const 2))
        (then (local.set $number (select (i64.load32_u (local.get $digits)) (i64.const 0) (local.get $size)))))
      (if (i64.le_u (local.get $number) (i64.add (i64.const LARGEST) (i64.extend_i32_u (local.get $is_negative))))
        (then
          (if (local.get $is_negative) (then (local.set $number (i64.sub (i64.const 0) (local.get $number)))))
          (return (i64.or (i64.shl (local.get $number) (i64.const 1)) (i64.const 1)))))))
  (local.set $digits (i32.sub (local.get $digits) (i32.const 8)))
  (i32.store (local.get $digits) (i32.or (i32.shl (local.get $is_negative) (i32.const 8)) (i32.const LARGE)))
  (i32.store offset=4 (local.get $digits) (local.get $size))
  (i64.extend_i32_u (local.get $digits)))

;; -1, 0 or 1, as x is nearer to zero than y, as near, or further.
(func $compare_sizes (result i32)
  (local $at i32) (local $a i32) (local $b i32)
  (local.set $a (global.get $x_size))
  (local.set $b (global.get $y_size))
  (local.set $at (i32.shl (local.get $a) (i32.const 2)))
  (loop $next
    (if (i32.and (i32.eq (local.get $a) (local.get $b)) (i32.ne (local.get $at) (i32.const 0)))
      (then
        (local.set $at (i32.sub (local.get $at) (i32.const 4)))
        (local.set $a (i32.load (i32.add (global.get $x) (local.get $at))))
        (local.set $b (i32.load (i32.add (global.get $y) (local.get $at))))
        (br $next))))
  (i32.sub (i32.gt_u (local.get $a) (local.get $b)) (i32.lt_u (local.get $a) (local.get $b))))

(func $add (result i64)
  (local $sum i32) (local $sign i64) (local $carry i64) (local $shared i32)
  (if (i32.lt_s (call $compare_sizes) (i32.const 0)) (then (call $exchange_operands)))
  (local.set $sum (call $new_digits (i32.add (global.get $x_size) (i32.const 1))))
  (local.set $sign (select (i64.const 1) (i64.const -1) (i32.eq (global.get $x_negative) (global.get $y_negative))))
  (local.set $carry (call $combine (local.get $sum) (global.get $x) (global.get $y) (global.get $y_size) (local.get $sign)))
  (local.set $shared (i32.shl (global.get $y_size) (i32.const 2)))
  (local.set $carry
    (call $carry_on (i32.add (local.get $sum) (local.get $shared)) (i32.add (global.get $x) (local.get $shared))
      (i32.sub (global.get $x_size) (global.get $y_size)) (local.get $carry)))
  (i64.store32 (i32.add (local.get $sum) (i32.shl (global.get $x_size) (i32.const 2))) (local.get $carry))
  (call $finish (local.get $sum) (i32.add (global.get $x_size) (i32.const 1)) (global.get $x_negative)))

;; to = a + sign * b. Returns the carry, which is -1, 0 or 1.
(func $combine (param $to i32) (param $a i32) (param $b i32) (param $size i32) (param $sign i64) (result i64)
  (local $carry i64) (local $at i32) (local $flip i64) (local $first i64) (local $sum i64) (local $pairs i32)
  ;; It subtracts by adding the complement and one, and takes two digits at a time.
  (local.set $flip (i64.shr_s (local.get $sign) (i64.const 1)))
  (local.set $carry (i64.and (local.get $flip) (i64.const 1)))
  (if (local.tee $pairs (i32.shl (i32.shr_u (local.get $size) (i32.const 1)) (i32.const 3)))
    (then
      (loop $next
        (local.set $first (i64.load (i32.add (local.get $a) (local.get $at))))
        (local.set $sum (i64.add (local.get $first) (i64.xor (i64.load (i32.add (local.get $b) (local.get $at))) (local.get $flip))))
        (i64.store (i32.add (local.get $to) (local.get $at)) (i64.add (local.get $sum) (local.get $carry)))
        (local.set $carry
          (select (local.get $carry) (i64.extend_i32_u (i64.lt_u (local.get $sum) (local.get $first))) (i64.eq (local.get $sum) (i64.const -1))))
        (br_if $next (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $pairs))))))
  (local.set $carry (i64.add (local.get $carry) (local.get $flip)))
  (if (i32.and (local.get $size) (i32.const 1))
    (then
      (local.set $sum
        (i64.add (i64.add (local.get $carry) (i64.load32_u (i32.add (local.get $a) (local.get $at))))
          (i64.mul (i64.load32_u (i32.add (local.get $b) (local.get $at))) (local.get $sign))))
      (i64.store32 (i32.add (local.get $to) (local.get $at)) (local.get $sum))
      (local.set $carry (i64.shr_s (local.get $sum) (i64.const 32)))))
  (local.get $carry))

;; to = a + carry. Returns the carry.
(func $carry_on (param $to i32) (param $a i32) (param $size i32) (param $carry i64) (result i64)
  (local $at i32)
  (if (local.tee $size (i32.shl (local.get $size) (i32.const 2)))
    (then
      (loop $next
        (local.set $carry (i64.add (local.get $carry) (i64.load32_u (i32.add (local.get $a) (local.get $at)))))
        (i64.store32 (i32.add (local.get $to) (local.get $at)) (local.get $carry))
        (local.set $carry (i64.shr_s (local.get $carry) (i64.const 32)))
        (br_if $next (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $size))))))
  (local.get $carry))

;; to = a * digit, with one digit more than a, which has some.
(func $scale (param $to i32) (param $a i32) (param $size i32) (param $digit i64)
  (local $carry i64) (local $at i32)
  (local.set $size (i32.shl (local.get $size) (i32.const 2)))
  (loop $next
    (local.set $carry (i64.add (local.get $carry) (i64.mul (i64.load32_u (i32.add (local.get $a) (local.get $at))) (local.get $digit))))
    (i64.store32 (i32.add (local.get $to) (local.get $at)) (local.get $carry))
    (local.set $carry (i64.shr_u (local.get $carry) (i64.const 32)))
    (br_if $next (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $size))))
  (i64.store32 (i32.add (local.get $to) (local.get $at)) (local.get $carry)))

(func $multiply (result i64)
  (local $product i32) (local $size i32) (local $row i32) (local $to i32) (local $at i32) (local $end i32)
  (local $digit i64) (local $carry i64)
  (if (i32.lt_u (global.get $x_size) (global.get $y_size)) (then (call $exchange_operands)))
  (if (i32.eqz (global.get $y_size)) (then (return (i64.const 1))))
  (call $weigh (i64.extend_i32_u (i32.shr_u (i32.mul (global.get $x_size) (global.get $y_size)) (i32.const 2))))
  (local.set $product (call $new_digits (local.tee $size (i32.add (global.get $x_size) (global.get $y_size)))))
  (call $scale (local.get $product) (global.get $x) (global.get $x_size) (i64.load32_u (global.get $y)))
  (local.set $end (i32.add (global.get $x) (i32.shl (global.get $x_size) (i32.const 2))))
  (loop $rows
    (if (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 4))) (i32.shl (global.get $y_size) (i32.const 2)))
      (then
        (local.set $digit (i64.load32_u (i32.add (global.get $y) (local.get $row))))
        (local.set $to (i32.add (local.get $product) (local.get $row)))
        (local.set $at (global.get $x))
        (local.set $carry (i64.const 0))
        (loop $next
          (local.set $carry
            (i64.add (local.get $carry) (i64.add (i64.load32_u (local.get $to)) (i64.mul (i64.load32_u (local.get $at)) (local.get $digit)))))
          (i64.store32 (local.get $to) (local.get $carry))
          (local.set $carry (i64.shr_u (local.get $carry) (i64.const 32)))
          (local.set $to (i32.add (local.get $to) (i32.const 4)))
          (br_if $next (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end))))
        (i64.store32 (local.get $to) (local.get $carry))
        (br $rows))))
  (call $finish (local.get $product) (local.get $size) (i32.xor (global.get $x_negative) (global.get $y_negative))))

;; Rounds down, as `div` and `mod` do. y is not zero.
(func $divide (param $wants_rest i32) (result i64)
  (local $quotient i32) (local $rest i32) (local $size i32) (local $differ i32)
  (local.set $size (i32.add (select (global.get $x_size) (global.get $y_size) (i32.gt_u (global.get $x_size) (global.get $y_size))) (i32.const 1)))
  (local.set $quotient (call $new_digits (local.get $size)))
  (local.set $rest (call $new_digits (local.get $size)))
  (memory.fill (local.get $quotient) (i32.const 0) (i32.sub (i32.load (i32.const HEAP_POINTER)) (local.get $quotient)))
  (block $divided
    (if (i32.lt_u (global.get $x_size) (global.get $y_size))
      (then
        (memory.copy (local.get $rest) (global.get $x) (i32.shl (global.get $x_size) (i32.const 2)))
        (br $divided)))
    (if (i32.eq (global.get $y_size) (i32.const 1))
      (then
        (i64.store32 (local.get $rest) (call $shrink (local.get $quotient) (global.get $x) (global.get $x_size) (i64.load32_u (global.get $y))))
        (br $divided)))
    (call $long_division (local.get $quotient) (local.get $rest)))

  (local.set $differ (i32.xor (global.get $x_negative) (global.get $y_negative)))
  (if (i32.and (local.get $differ) (i32.ne (call $significant (local.get $rest) (global.get $y_size)) (i32.const 0)))
    (then
      (drop (call $carry_on (local.get $quotient) (local.get $quotient) (local.get $size) (i64.const 1)))
      (drop (call $combine (local.get $rest) (global.get $y) (local.get $rest) (global.get $y_size) (i64.const -1)))))
  (if (result i64) (local.get $wants_rest)
    (then (call $finish (local.get $rest) (global.get $y_size) (global.get $y_negative)))
    (else (call $finish (local.get $quotient) (local.get $size) (local.get $differ)))))

;; to = a / digit. Returns the remainder.
(func $shrink (param $to i32) (param $a i32) (param $size i32) (param $digit i64) (result i64)
  (local $rest i64) (local $part i64) (local $at i32)
  (local.set $at (i32.shl (local.get $size) (i32.const 2)))
  (loop $next
    (local.set $at (i32.sub (local.get $at) (i32.const 4)))
    (local.set $rest (i64.or (i64.shl (local.get $rest) (i64.const 32)) (i64.load32_u (i32.add (local.get $a) (local.get $at)))))
    (i64.store32 (i32.add (local.get $to) (local.get $at)) (local.tee $part (i64.div_u (local.get $rest) (local.get $digit))))
    (local.set $rest (i64.sub (local.get $rest) (i64.mul (local.get $part) (local.get $digit))))
    (br_if $next (local.get $at)))
  (local.get $rest))

;; Knuth's Algorithm D. The divisor is scaled until its top bit is set, so that guesses are good.
(func $long_division (param $quotient i32) (param $rest i32)
  (local $divisor i32) (local $bytes i32) (local $factor i64) (local $place i32) (local $window i32)
  (local $guess i64) (local $carry i64) (local $top i64) (local $at i32) (local $borrow i64)
  (local.set $bytes (i32.shl (global.get $y_size) (i32.const 2)))
  (local.set $factor
    (i64.shl (i64.const 1) (i64.extend_i32_u (i32.clz (i32.load (i32.sub (i32.add (global.get $y) (local.get $bytes)) (i32.const 4)))))))
  (local.set $divisor (call $new_digits (i32.add (global.get $y_size) (i32.const 1))))
  (call $scale (local.get $divisor) (global.get $y) (global.get $y_size) (local.get $factor))
  (call $scale (local.get $rest) (global.get $x) (global.get $x_size) (local.get $factor))
  (local.set $place (i32.shl (i32.sub (global.get $x_size) (global.get $y_size)) (i32.const 2)))
  (call $weigh (i64.shr_u (i64.mul (i64.extend_i32_u (local.get $place)) (i64.extend_i32_u (local.get $bytes))) (i64.const 6)))

  (loop $digits
    (local.set $window (i32.add (local.get $rest) (local.get $place)))
    (local.set $guess (call $guess (i32.add (local.get $window) (local.get $bytes)) (i32.add (local.get $divisor) (local.get $bytes))))

    ;; The carry and the borrow are kept apart, so that neither waits for the other.
    (local.set $carry (local.tee $borrow (i64.const 0)))
    (local.set $at (i32.const 0))
    (loop $subtract
      (local.set $carry (i64.add (local.get $carry) (i64.mul (i64.load32_u (i32.add (local.get $divisor) (local.get $at))) (local.get $guess))))
      (local.set $borrow
        (i64.add (local.get $borrow)
          (i64.sub (i64.load32_u (i32.add (local.get $window) (local.get $at))) (i64.extend_i32_u (i32.wrap_i64 (local.get $carry))))))
      (i64.store32 (i32.add (local.get $window) (local.get $at)) (local.get $borrow))
      (local.set $carry (i64.shr_u (local.get $carry) (i64.const 32)))
      (local.set $borrow (i64.shr_s (local.get $borrow) (i64.const 32)))
      (br_if $subtract (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $bytes))))
    (local.set $top (i64.add (i64.sub (i64.load32_u (i32.add (local.get $window) (local.get $bytes))) (local.get $carry)) (local.get $borrow)))

    (loop $add_back
      (if (i64.lt_s (local.get $top) (i64.const 0))
        (then
          (local.set $guess (i64.sub (local.get $guess) (i64.const 1)))
          (local.set $top
            (i64.add (local.get $top) (call $combine (local.get $window) (local.get $window) (local.get $divisor) (global.get $y_size) (i64.const 1))))
          (br $add_back))))
    (i64.store32 (i32.add (local.get $quotient) (local.get $place)) (local.get $guess))
    (br_if $digits (i32.ge_s (local.tee $place (i32.sub (local.get $place) (i32.const 4))) (i32.const 0))))

  (i32.store (i32.add (local.get $rest) (local.get $bytes)) (i32.const 0))
  (local.set $at (i32.const 0))
  (loop $unscale
    (i64.store32 (i32.add (local.get $rest) (local.get $at))
      (i64.shr_u (i64.load (i32.add (local.get $rest) (local.get $at))) (i64.ctz (local.get $factor))))
    (br_if $unscale (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $bytes)))))

;; A digit of the quotient, or rarely one more, from the three digits down from $top and the two
;; below $divisor_end.
(func $guess (param $top i32) (param $divisor_end i32) (result i64)
  (local $first i64) (local $leading i64) (local $guess i64) (local $left i64)
  (local.set $first (i64.load32_u (i32.sub (local.get $divisor_end) (i32.const 4))))
  ;; One load across two fresh stores would have to wait for them.
  (local.set $leading
    (i64.or (i64.shl (i64.load32_u (local.get $top)) (i64.const 32)) (i64.load32_u (i32.sub (local.get $top) (i32.const 4)))))
  (local.set $guess (i64.div_u (local.get $leading) (local.get $first)))
  (if (i64.gt_u (local.get $guess) (i64.const 0xffffffff)) (then (local.set $guess (i64.const 0xffffffff))))
  (loop $lower
    (local.set $left (i64.sub (local.get $leading) (i64.mul (local.get $guess) (local.get $first))))
    (if (i32.and (i64.le_u (local.get $left) (i64.const 0xffffffff))
          (i64.gt_u (i64.mul (local.get $guess) (i64.load32_u (i32.sub (local.get $divisor_end) (i32.const 8))))
            (i64.or (i64.shl (local.get $left) (i64.const 32)) (i64.load32_u (i32.sub (local.get $top) (i32.const 8))))))
      (then (local.set $guess (i64.sub (local.get $guess) (i64.const 1))) (br $lower))))
  (local.get $guess))
