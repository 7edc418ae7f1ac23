package units

import (
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
)

func TestUsualSpellingsGiveTheSameValue(t *testing.T) {
	check := func(parse func(string) (float64, error), want float64, texts ...string) {
		t.Helper()
		for _, text := range texts {
			got, err := parse(text)
			if err != nil || got != want {
				t.Errorf("%q = %v, %v; want %v", text, got, err, want)
			}
		}
	}
	check(Bps, 500e3, "500 kb/s", "500kbps", "0.5Mbit", "500 Kbit/s", "5e5bps", "62.5kB/s", "0.5 MBit/s", "500KBPS")
	check(Bps, 1024*1024, "1 Mibit")
	check(Ms, 7, "7ms", " 7 MS ", "0.007s", "7000 µs", "7000us", "7\u00a0ms", "+7 milliseconds")
	check(Fraction, 0.001, "0.001", "0.1%", "0.1 %", "1e-3", ".001")
}

func TestBadValuesNameTheCause(t *testing.T) {
	check := func(parse func(string) (float64, error), text, want string) {
		t.Helper()
		_, err := parse(text)
		if !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	check(Ms, "15", "no unit")
	check(Ms, "-1ms", "negative")
	check(Ms, "NaN", "not a time")
	check(Ms, "1e999s", "not a time")
	check(Ms, "1,5ms", "decimal point")
	check(Bps, "500", "no unit")
	check(Bps, "5MB", "not a rate")
	check(Fraction, "2", "ambiguous")
	check(Fraction, "-0.1", "outside 0 to 1")
	check(Fraction, "101%", "outside 0 to 1")
}

func TestRange(t *testing.T) {
	for _, text := range []string{"10ms..40ms", "10..40ms", "0.01s .. 40 ms"} {
		low, high, err := Range(text, Ms)
		if low != 10 || high != 40 || err != nil {
			t.Errorf("%q = %v, %v, %v", text, low, high, err)
		}
	}
	if _, _, err := Range("4ms..1ms", Ms); err == nil {
		t.Error("a backward range was accepted")
	}
}
