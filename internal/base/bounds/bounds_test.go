package bounds

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
)

type microseconds int64

func (t microseconds) Ms() float64 { return float64(t) / 1e3 }

type timers struct {
	Plain  int
	Repeat microseconds   `bounds:"1ms..,0"`
	Pauses []microseconds `bounds:"2ms..1s"`
}

type example struct {
	Count   int     `bounds:"2..63,0,-1"`
	RateBps float64 `bounds:"1kbps..,0"`
	Timers  timers
	Bytes   int64 `bounds:"0..1KiB"`
}

func TestBrokenNamesTheFirstFieldOutside(t *testing.T) {
	const month = 30 * 24 * 3600e6
	for want, examples := range map[string][]example{
		"": {
			{}, {Count: -1}, {Count: 2}, {Count: 63}, {RateBps: 1000}, {RateBps: 1e300}, {Bytes: 1024},
			{Timers: timers{Plain: -5, Repeat: 1000}}, {Timers: timers{Repeat: month}},
			{Timers: timers{Pauses: []microseconds{2000, 1e6}}},
		},
		"Count from 2 to 63":           {{Count: -2}, {Count: 1}, {Count: 64, Bytes: -1}},
		"RateBps of 1kbps or more":     {{RateBps: 999.9}, {RateBps: math.NaN()}, {RateBps: math.Inf(1)}},
		"Timers.Repeat of 1ms or more": {{Timers: timers{Repeat: 999}}, {Timers: timers{Repeat: month + 1}}},
		"Timers.Pauses from 2ms to 1s": {
			{Timers: timers{Pauses: []microseconds{1999}}}, {Timers: timers{Pauses: []microseconds{2000, 1e6 + 1}}},
		},
		"Bytes from 0 to 1KiB": {{Bytes: -1}, {Bytes: 1025}},
	} {
		for _, e := range examples {
			got := ""
			if field, isBroken := Broken(&e); isBroken {
				got = field.Name + " " + field.String()
			}
			if got != want {
				t.Errorf("%+v: got %q, want %q", e, got, want)
			}
		}
	}
}

func TestOfFindsAFieldByItsAddress(t *testing.T) {
	var e, other example
	repeat, ok := Of(&e, &e.Timers.Repeat)
	if !ok || !Allow(repeat, microseconds(1000)) || Allow(repeat, microseconds(999)) {
		t.Errorf("got %v, %v", repeat, ok)
	}
	found := func(_ Bounds, ok bool) bool { return ok }
	got := map[string]bool{
		"tagged":          found(Of(&e, &e.Count)),
		"untagged":        found(Of(&e, &e.Timers.Plain)),
		"another's":       found(Of(&e, &other.Count)),
		"of another type": found(Of(&e, &e)), // at the address of Count
	}
	want := map[string]bool{"tagged": true, "untagged": false, "another's": false, "of another type": false}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestAMistypedTagIsABug(t *testing.T) {
	defer func() {
		if got := recover(); got != "bounds: a tag has many for a number" {
			t.Errorf("got %v", got)
		}
	}()
	Broken(&struct {
		Count int `bounds:"1..many"`
	}{})
}
