;; Cheney's collector. It copies what is alive to just above the stack, already addressed for the
;; heap's base, and then slides it down there. So only one space stays in memory.

(global $free (mut i32) (i32.const 0))

(func (export "reserve")
  (call $make_room (i32.load (i32.const WANTED))))

;; Afterwards VALUE and OPERAND must be read again.
(func $make_room (param $bytes i32)
  (local.set $bytes (i32.add (local.get $bytes) (i32.load (i32.const SLACK))))
  (if (i32.lt_u (i32.sub (i32.load (i32.const STACK_POINTER)) (i32.load (i32.const HEAP_POINTER))) (local.get $bytes))
    (then (call $collect (local.get $bytes)))))

;; There must be room.
(func $allocate (param $bytes i32) (result i32)
  (i32.load (i32.const HEAP_POINTER))
  (i32.store (i32.const HEAP_POINTER)
    (i32.add (i32.load (i32.const HEAP_POINTER)) (i32.and (i32.add (local.get $bytes) (i32.const 7)) (i32.const -8)))))

(func $collect (param $needed i32)
  (local $base i32) (local $top i32) (local $sp i32)
  (local $heap i32) (local $stack i32) (local $alive i64) (local $size i64) (local $most i64)
  (local.set $base (i32.load (i32.const BASE)))
  (local.set $top (i32.load (i32.const TOP)))
  (local.set $sp (i32.load (i32.const STACK_POINTER)))
  (call $reach (i32.add (local.get $top) (i32.sub (i32.load (i32.const HEAP_POINTER)) (local.get $base))))

  (global.set $free (local.get $top))
  (call $scan (i32.const VALUE) (i32.add (i32.const OPERAND) (i32.const 8)))
  (call $scan (i32.const HANDLES) (i32.load (i32.const HANDLES_END)))
  (call $scan_updates (local.get $sp) (local.get $top))
  (call $scan (local.get $sp) (local.get $top))
  (call $scan (local.get $top) (i32.const 0))

  (local.set $heap (i32.sub (global.get $free) (local.get $top)))
  (local.set $stack (i32.sub (local.get $top) (local.get $sp)))
  (memory.copy (local.get $base) (local.get $top) (local.get $heap))
  (i32.store (i32.const HEAP_POINTER) (i32.add (local.get $base) (local.get $heap)))

  ;; The room is in proportion to what survived, so collecting takes a fixed share of the time.
  (local.set $alive (i64.extend_i32_u (i32.add (local.get $heap) (local.get $stack))))
  (local.set $size (i64.mul (local.get $alive) (i64.load (i32.const ROOM_FACTOR))))
  (if (i64.lt_u (local.get $size) (i64.load (i32.const LEAST_ROOM)))
    (then (local.set $size (i64.load (i32.const LEAST_ROOM)))))
  (local.set $alive (i64.add (local.get $alive) (i64.extend_i32_u (local.get $needed))))
  (local.set $size (i64.add (local.get $size) (local.get $alive)))
  ;; The next copy must have addresses too.
  (local.set $most (i64.shr_u (i64.sub (i64.const 0xffff0000) (i64.extend_i32_u (local.get $base))) (i64.const 1)))
  (if (i64.gt_u (local.get $size) (local.get $most))
    (then
      (if (i64.gt_u (i64.add (local.get $alive) (i64.shr_u (local.get $alive) (i64.const 3))) (local.get $most))
        (then unreachable))
      (local.set $size (local.get $most))))
  (local.set $top (i32.add (local.get $base) (i32.and (i32.add (i32.wrap_i64 (local.get $size)) (i32.const 7)) (i32.const -8))))
  (call $reach (local.get $top))
  (memory.copy (i32.sub (local.get $top) (local.get $stack)) (local.get $sp) (local.get $stack))
  (i32.store (i32.const TOP) (local.get $top))
  (i32.store (i32.const STACK_POINTER) (i32.sub (local.get $top) (local.get $stack)))
  (call $weigh (i64.shr_u (local.get $alive) (i64.const 4))))

;; Grows the memory as far as this address. A trap tells the host that there is no more.
(func $reach (param $end i32)
  (local $missing i32)
  (local.set $missing (i32.sub (i32.add (i32.shr_u (local.get $end) (i32.const 16)) (i32.const 1)) (memory.size)))
  (if (i32.gt_s (local.get $missing) (i32.const 0))
    (then (if (i32.lt_s (memory.grow (local.get $missing)) (i32.const 0)) (then unreachable)))))

;; An update frame has its thunk in half a word, where `$scan` does not look.
(func $scan_updates (param $at i32) (param $end i32)
  (loop $next
    (if (i32.eq (i32.load8_u (local.get $at)) (i32.const UPDATE))
      (then
        (i64.store (i32.const SCRATCH) (i64.load32_u offset=4 (local.get $at)))
        (call $scan (i32.const SCRATCH) (i32.add (i32.const SCRATCH) (i32.const 8)))
        (i32.store offset=4 (local.get $at) (i32.load (i32.const SCRATCH)))))
    (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $end)))))

;; Copies what these words point to. An $end of 0 is that of the copies, which moves on meanwhile.
(func $scan (param $at i32) (param $end i32)
  (local $word i64) (local $object i32) (local $header i64) (local $kind i32)
  (local $free i32) (local $last i32) (local $base i32) (local $shift i32)
  (local.set $free (global.get $free))
  (local.set $base (i32.load (i32.const BASE)))
  (local.set $shift (i32.sub (i32.load (i32.const TOP)) (local.get $base)))
  (block $done
    (loop $next
      (br_if $done (i32.ge_u (local.get $at) (select (local.get $end) (local.get $free) (local.get $end))))
      (local.set $word (i64.load (local.get $at)))
      (local.set $at (i32.add (local.get $at) (i32.const 8)))

      (if (i32.and (i32.wrap_i64 (local.get $word)) (i32.const TAG_BITS))
        (then
          (local.set $kind (i32.and (i32.wrap_i64 (local.get $word)) (i32.const 255)))
          ;; Numbers and texts hold halves of words, which are not to be read.
          (if (i32.or (i32.eq (local.get $kind) (i32.const DOUBLE))
                (i32.or (i32.eq (local.get $kind) (i32.const LARGE)) (i32.eq (local.get $kind) (i32.const TEXT))))
            (then
              (local.set $last (i32.wrap_i64 (i64.shr_u (local.get $word) (i64.const 32))))
              (local.set $at
                (i32.add (local.get $at) (i32.and (i32.shl (i32.add (local.get $last) (i32.const 1)) (i32.const 2)) (i32.const -8))))))
          (br $next)))

      (block $settled
        (loop $follow
          (local.set $object (i32.wrap_i64 (local.get $word)))
          (br_if $settled (i32.lt_u (local.get $object) (local.get $base)))
          (local.set $header (i64.load (local.get $object)))
          (local.set $kind (i32.and (i32.wrap_i64 (local.get $header)) (i32.const 255)))
          (if (i32.ge_u (local.get $kind) (i32.const JOINED))
            (then
              (local.set $word (i64.shr_u (local.get $header) (i64.const 32)))
              (br_if $settled (i32.eq (local.get $kind) (i32.const MOVED)))
              (br_if $follow (i32.eq (local.get $kind) (i32.const JOINED)))
              (local.set $word (i64.load offset=8 (local.get $object)))
              (br_if $settled (i32.and (i32.wrap_i64 (local.get $word)) (i32.const TAG_BITS)))
              (br $follow))))

        ;; $last is the offset of the object's last word.
        (block $sized
          (local.set $last (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $header) (i64.const 32))) (i32.const 3)))
          (br_if $sized (i32.eq (local.get $kind) (i32.const DATA)))
          (local.set $last (i32.shr_u (i32.wrap_i64 (local.get $header)) (i32.const 8)))
          (if (i32.or (i32.eq (local.get $kind) (i32.const THUNK)) (i32.eq (local.get $kind) (i32.const FUNCTION)))
            (then
              (local.set $last
                (i32.load offset=SIZE_FIELD (i32.add (i32.const LABELS) (i32.mul (local.get $last) (i32.const LABEL_BYTES)))))
              (br $sized)))
          (local.set $last (i32.shl (i32.add (local.get $last) (i32.const 1)) (i32.const 3)))
          (br_if $sized (i32.eq (local.get $kind) (i32.const PARTIAL)))
          (local.set $last (i32.wrap_i64 (i64.shr_u (local.get $header) (i64.const 32))))
          (local.set $last (i32.and (i32.shl (i32.add (local.get $last) (i32.const 1)) (i32.const 2)) (i32.const -8)))
          (br_if $sized (i32.ne (local.get $kind) (i32.const HOLE)))
          (i64.store offset=8 (local.get $object) (i64.const NOTHING))
          (local.set $last (i32.const 8)))

        (local.set $word (i64.extend_i32_u (i32.sub (local.get $free) (local.get $shift))))
        (i64.store (local.get $free) (local.get $header))
        (i64.store (local.get $object) (i64.or (i64.shl (local.get $word) (i64.const 32)) (i64.const MOVED)))
        (local.set $last (i32.add (local.get $last) (local.get $object)))
        (loop $copy
          (local.set $free (i32.add (local.get $free) (i32.const 8)))
          (br_if $settled (i32.eq (local.get $object) (local.get $last)))
          (local.set $object (i32.add (local.get $object) (i32.const 8)))
          (i64.store (local.get $free) (i64.load (local.get $object)))
          (br $copy)))
      (i64.store (i32.sub (local.get $at) (i32.const 8)) (local.get $word))
      (br $next)))
  (global.set $free (local.get $free)))
