;; Runs a program's pages, and does between them what they cannot do alone.

(memory (export "memory") 1)
(table $pages (export "pages") 0 funcref)

;; Goes on until the host is needed, and leaves the reason in STATUS.
(func (export "run")
  (local $status i32)
  (if (i32.eq (i32.load (i32.const STATUS)) (i32.const ANSWERED))
    (then (call $obey (i32.load (i32.const ANSWER)))))
  (loop $again
    (local.set $status (i32.const PAUSED))
    (if (i64.gt_s (i64.load (i32.const FUEL)) (i64.const 0))
      (then
        (i64.store (i32.const OPERAND) (i64.const NOTHING))
        (call $make_room (i32.const 0))
        ;; A jump to another page may be half-way into a thunk, where nothing may be collected.
        (loop $page
          (local.set $status
            (call_indirect $pages (result i32)
              (i32.load offset=PAGE_FIELD (call $facts (i32.load (i32.const LABEL))))))
          (br_if $page (i32.eq (local.get $status) (i32.const ELSEWHERE))))
        (br_if $again (i32.eq (local.get $status) (i32.const PAUSED)))
        (if (i32.eq (local.get $status) (i32.const OPERATING))
          (then (br_if $again (call $operate))))
        (if (i32.eq (local.get $status) (i32.const SELECTING))
          (then (br_if $again (call $select)))))))
  (i32.store (i32.const STATUS) (local.get $status)))

(func $facts (param $label i32) (result i32)
  (i32.add (i32.const LABELS) (i32.mul (local.get $label) (i32.const LABEL_BYTES))))

;; Stops sooner after work that took long, so that the host gets to check the time.
(func $weigh (param $steps i64)
  (i64.store (i32.const FUEL) (i64.sub (i64.load (i32.const FUEL)) (local.get $steps)))
  (i64.store (i32.const GRANTED) (i64.sub (i64.load (i32.const GRANTED)) (local.get $steps))))

;; Code records its work once, as it finishes. This adds what the waiting frames have done so far
;; to their counters, or takes it away again.
(func (export "count_frames") (param $amount i64)
  (local $at i32) (local $counter i32)
  (local.set $at (i32.load (i32.const STACK_POINTER)))
  (loop $next
    (if (i32.eq (i32.load8_u (local.get $at)) (i32.const FRAME))
      (then
        (local.set $counter
          (i32.load offset=PENDING_FIELD (call $facts (i32.shr_u (i32.load (local.get $at)) (i32.const 8)))))
        (if (local.get $counter)
          (then
            (local.set $counter (i32.add (local.get $counter) (i32.load offset=4 (local.get $at))))
            (i64.store (local.get $counter) (i64.add (i64.load (local.get $counter)) (local.get $amount)))))))
    (local.set $at (i32.add (local.get $at) (i32.const 8)))
    (br_if $next (i32.lt_u (local.get $at) (i32.load (i32.const TOP))))))
