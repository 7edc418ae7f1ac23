package units

import (
	"math"
	"testing"

	"pgmsim/internal/base/badinput"
)

func TestQuantityBringsANumberToTheUnitOfItsKind(t *testing.T) {
	for _, c := range []struct {
		text string
		x    float64
		unit Unit
	}{
		{"-1.5", -1.5, None},
		{"0.007 s", 7, Milliseconds},
		{"2m", 120_000, Milliseconds},
		{"1h", 3_600_000, Milliseconds},
		{"5ns", 5e-6, Milliseconds},
		{"2KiB", 2048, Bytes},
		{"2MB", 2e6, Bytes},
		{"2Mb", 2000, Kbps},
		{"1kB/s", 8, Kbps},
		{"30/min", 0.5, PerSecond},
		{"2%", 2, PerCent},
		{"1 packet", 1, Packets},
		{"3 packets", 3, Packets},
		{"1.25rtt", 1.25, "rtt"},
	} {
		if x, unit, ok := Quantity(c.text); x != c.x || unit != c.unit || !ok {
			t.Errorf("%q = %v %q, %v; want %v %q", c.text, x, unit, ok, c.x, c.unit)
		}
	}
	for _, text := range []string{"", "none", "ms", "kB", "bps", "packet", "1..2ms"} {
		if x, _, ok := Quantity(text); ok {
			t.Errorf("%q = %v", text, x)
		}
	}
}

func TestBytesPer(t *testing.T) {
	for unit, want := range map[string]float64{
		"B": 1, "byte": 1, "bytes": 1, "kB": 1e3, "KB": 1e3, "MB": 1e6, "GiB": 1 << 30, "TB": 1e12,
	} {
		if got, ok := BytesPer(unit); got != want || !ok {
			t.Errorf("%s = %v, %v; want %v", unit, got, ok, want)
		}
	}
	for _, unit := range []string{"", "b", "Mb", "mB", "B/s", "k"} {
		if got, ok := BytesPer(unit); ok {
			t.Errorf("%q = %v bytes", unit, got)
		}
	}
}

func TestFrequency(t *testing.T) {
	for text, want := range map[string]float64{
		"100_000/s": 1e5, "100k/s": 1e5, "2K msgs/s": 2000, "1.5M/s": 1.5e6, "200 msg / s": 200, "30 messages/min": 0.5,
		"3/ms": 3000,
	} {
		if got, err := Frequency(text); got != want || err != nil {
			t.Errorf("%q = %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"5", "0/s", "-1/s", "k/s", "5m/s", "5/", "5/packet", "5kb/s"} {
		if got, err := Frequency(text); !badinput.Is(err) {
			t.Errorf("%q = %v, %v", text, got, err)
		}
	}
}

func TestDigits(t *testing.T) {
	for x, want := range map[float64]float64{
		0: 0, 1234: 1230, 1236: 1240, -0.0012345: -0.00123, 999.6: 1000, math.MaxFloat64: math.MaxFloat64,
	} {
		if got := Digits(x, 3); got != want {
			t.Errorf("%v to 3 digits = %v, want %v", x, got, want)
		}
	}
}

func TestTimeTakesTheUnitThatSuits(t *testing.T) {
	for ms, want := range map[float64]string{
		0: "0 ms", 0.0123456: "12.3 µs", 0.999: "999 µs", 1: "1 ms", 12.345: "12.3 ms", 999: "999 ms", 1000: "1 s",
		123456: "123 s",
	} {
		if got := Time(ms, 3); got != want {
			t.Errorf("%v ms = %q, want %q", ms, got, want)
		}
	}
}

func TestARateHasThePrefixThatSuitsIt(t *testing.T) {
	for bps, want := range map[float64]string{
		999: "999 bit/s", 999_600: "1 Mbit/s", 2_654_321: "2.65 Mbit/s", 4e12: "4000 Gbit/s",
	} {
		if got := Rate(bps, 3); got != want {
			t.Errorf("%v: got %q, want %q", bps, got, want)
		}
	}
}

func TestATimeBetweenLossesHasTwoDigitsAndAUnitThatSuitsIt(t *testing.T) {
	for perYear, want := range map[float64]string{
		0: "endless", 1e-6: "over a million years", 6.3e-6: "160,000 years", 0.156: "6.4 years", 0.6: "610 days",
		365: "24 hours", 365 * 24: "60 minutes", MsPerYear / 6.1: "6.1 ms",
	} {
		if got := TimeBetween(perYear); got != want {
			t.Errorf("%v a year: got %q, want %q", perYear, got, want)
		}
	}
}
