package sim

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQueueAgreesWithASortedList(t *testing.T) {
	spans := []Time{1, 50 * Microsecond, 30 * Millisecond, 2 * Second, 20 * Second}
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 1))
		q := NewQueue(1 << rng.IntN(16))
		var list []Event
		for step := 0; step < 2000 || len(list) > 0; step++ {
			if step < 2000 && rng.IntN(2) == 0 {
				ahead := Time(rng.Int64N(int64(spans[rng.IntN(len(spans))])))
				e := Event{At: q.Now() + ahead, Key: rng.Uint64(), Arg: int32(step)}
				q.Push(e)
				list = append(list, e)
				continue
			}
			got, ok := q.Pop()
			if ok != (len(list) > 0) {
				t.Fatalf("seed %d: Pop says %v with %d pending", seed, ok, len(list))
			}
			if !ok {
				continue
			}
			slices.SortFunc(list, func(a, b Event) int {
				return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.Key, b.Key))
			})
			if got != list[0] || q.Now() != got.At || q.Len() != len(list)-1 {
				t.Fatalf("seed %d: got %v, want %v", seed, got, list[0])
			}
			list = list[1:]
		}
	}
}

func TestSchedulingInThePastPanics(t *testing.T) {
	q := NewQueue(1)
	q.Push(Event{At: 10})
	q.Pop()
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	q.Push(Event{At: 9})
}

func BenchmarkQueue(b *testing.B) {
	q := NewQueue(10000)
	s := NewStream(1)
	for i := range uint64(500) {
		q.Push(Event{At: Time(s.At(i).Below(int64(100 * Millisecond))), Key: i})
	}
	b.ReportAllocs()
	for i := uint64(0); b.Loop(); i++ {
		e, _ := q.Pop()
		e.At += Time(s.At(i).Below(int64(100 * Millisecond)))
		q.Push(e)
	}
}
