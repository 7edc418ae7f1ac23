package units

import (
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
)

func TestUsualSpellingsGiveTheSameValue(t *testing.T) {
	for _, c := range []struct {
		parse func(string) (float64, error)
		want  float64
		texts []string
	}{
		{Bps, 500e3, []string{"500 kb/s", "500kbps", "0.5Mbit", "500 Kbit/s", "5e5bps", "62.5kB/s", "0.5 MBit/s", "500KBPS"}},
		{Bps, 1 << 20, []string{"1 Mibit"}},
		{Ms, 7, []string{"7ms", " 7 MS ", "0.007s", "7000 µs", "7000us", "7\u00a0ms", "+7 milliseconds"}},
		{Fraction, 0.001, []string{"0.001", "0.1%", "0.1 %", "1e-3", ".001"}},
	} {
		for _, text := range c.texts {
			if got, err := c.parse(text); err != nil || got != c.want {
				t.Errorf("%q = %v, %v; want %v", text, got, err, c.want)
			}
		}
	}
}

func TestBadValuesNameTheCause(t *testing.T) {
	for _, c := range []struct {
		parse      func(string) (float64, error)
		text, want string
	}{
		{Ms, "15", "no unit"}, {Ms, "-1ms", "negative"}, {Ms, "NaN", "not a time"}, {Ms, "1e999s", "not a time"},
		{Ms, "1,5ms", "decimal point"}, {Bps, "500", "no unit"}, {Bps, "5MB", "not a rate"},
		{Fraction, "2", "ambiguous"}, {Fraction, "-0.1", "outside 0 to 1"}, {Fraction, "101%", "outside 0 to 1"},
	} {
		if _, err := c.parse(c.text); !badinput.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestRange(t *testing.T) {
	for _, text := range []string{"10ms..40ms", "10..40ms", "0.01s .. 40 ms"} {
		if low, high, err := Range(text, Ms); low != 10 || high != 40 || err != nil {
			t.Errorf("%q = %v, %v, %v", text, low, high, err)
		}
	}
	if _, _, err := Range("4ms..1ms", Ms); err == nil {
		t.Error("a backward range was accepted")
	}
}
