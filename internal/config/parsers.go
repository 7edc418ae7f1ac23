package config

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/bounds"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/units"
	"pgmsim/sim"
)

// A parser returns a value and its one canonical spelling. Run ids are made of
// those spellings, so they must stay as they are.
type parser[T any] func(value) (T, string, error)

// one reads a single value.
func one[T any](parse func(string) (T, error), spell func(T) string) parser[T] {
	return func(v value) (T, string, error) {
		var none T
		if v.shape != scalar {
			err := badinput.Errorf("takes one value, not %s; to try several, put the key under sweep", v.quoted())
			return none, "", err
		}
		x, err := parse(strings.TrimSpace(v.text))
		if err != nil {
			return none, "", err
		}
		return x, spell(x), nil
	}
}

// many reads a list, or a single value as a list of one.
func many[T any](each parser[T]) parser[[]T] {
	return func(v value) ([]T, string, error) {
		items := v.asList()
		xs := make([]T, len(items))
		spellings := make([]string, len(items))
		for i, item := range items {
			x, spelling, err := each(item)
			if err != nil {
				return nil, "", err
			}
			xs[i] = x
			spellings[i] = spelling
		}
		return xs, "[" + strings.Join(spellings, ", ") + "]", nil
	}
}

// or lets any of some words stand for a special value.
func or[T any](p parser[T], special T, words ...string) parser[T] {
	return func(v value) (T, string, error) {
		if slices.Contains(words, strings.ToLower(strings.TrimSpace(v.text))) {
			return special, words[0], nil
		}
		x, spelling, err := p(v)
		if err != nil {
			err = fmt.Errorf("%w (or write %s)", err, words[0])
		}
		return x, spelling, err
	}
}

func anyText(v value) (string, string, error) {
	return one(func(s string) (string, error) { return s, nil }, strconv.Quote)(v)
}

func someText(v value) (string, string, error) {
	s, spelling, err := anyText(v)
	if err == nil && s == "" {
		err = badinput.Errorf("is empty; give it a value, or remove the key")
	}
	return s, spelling, err
}

func boolean(v value) (bool, string, error) {
	return one(func(s string) (bool, error) {
		word, err := suggest.OneOf(s, "true", "false", "yes", "no", "on", "off")
		return word == "true" || word == "yes" || word == "on", err
	}, strconv.FormatBool)(v)
}

// outOfRange is an error that a key words anew, with all that it takes. A field of a list keeps these words.
type outOfRange struct {
	remedy   string
	overflow bool // the key's words then help only if its field has bounds
}

func (e outOfRange) Error() string { return e.remedy }

func spanOf(low, high int) string {
	if high >= anyCount {
		return fmt.Sprintf("of %d or more", low)
	}
	return fmt.Sprintf("from %d to %d", low, high)
}

// count takes a whole number, bare or with one of some units.
func count(low, high int, unitNames ...string) parser[int] {
	return one(func(s string) (int, error) {
		x, unit, ok := units.Split(strings.ReplaceAll(s, "_", ""))
		unitFits := unit == "" || slices.Contains(unitNames, unit)
		if ok && x > float64(high) && high >= anyCount {
			return 0, outOfRange{remedy: badinput.Quote(s) + " is too large; write a smaller number", overflow: true}
		}
		if !ok || !unitFits || !isWhole(x) || x < float64(low) || x > float64(high) {
			return 0, outOfRange{remedy: fmt.Sprintf("%s is not a whole number %s; write one",
				badinput.Quote(s), spanOf(low, high))}
		}
		return int(x), nil
	}, strconv.Itoa)
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

func measure(parse func(string) (float64, error), unit string) parser[float64] {
	return one(parse, func(x float64) string { return units.Format(x) + unit })
}

func parseTime(s string) (sim.Time, error) {
	ms, err := units.Ms(s)
	if ms > bounds.LongestMs {
		return 0, badinput.Errorf("%s is over the limit of 30 days; write a shorter time", badinput.Quote(s))
	}
	return sim.FromMs(ms), err
}

func spellTime(t sim.Time) string { return units.Format(t.Ms()) + "ms" }

func duration(v value) (sim.Time, string, error) { return one(parseTime, spellTime)(v) }

func rate(v value) (float64, string, error) {
	return measure(func(s string) (float64, error) {
		bps, err := units.Bps(s)
		if err == nil && bps < 1 {
			err = badinput.Errorf("%s is too slow; write 1bps or more", badinput.Quote(s))
		}
		return bps, err
	}, "bps")(v)
}
