package config

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

// A parser returns a value and its one canonical spelling. Run ids are made of
// those spellings, so they must stay as they are.
type parser[T any] func(value) (T, string, error)

func one[T any](parse func(string) (T, error), spell func(T) string) parser[T] {
	return func(v value) (x T, _ string, err error) {
		if v.shape != scalar {
			return x, "", badinput.Errorf("takes one value, not %s; to try several, put the key under sweep", badinput.Quote(v.String()))
		}
		if x, err = parse(strings.TrimSpace(v.text)); err != nil {
			return x, "", err
		}
		return x, spell(x), nil
	}
}

func many[T any](each parser[T]) parser[[]T] {
	return func(v value) ([]T, string, error) {
		if v.shape != list {
			v.items = []value{v}
		}
		xs, spellings := make([]T, len(v.items)), make([]string, len(v.items))
		for i, item := range v.items {
			var err error
			if xs[i], spellings[i], err = each(item); err != nil {
				return nil, "", err
			}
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

func as[T, U any](p parser[T], convert func(T) U) parser[U] {
	return func(v value) (U, string, error) {
		x, spelling, err := p(v)
		return convert(x), spelling, err
	}
}

func anyText(v value) (string, string, error) {
	return one(func(s string) (string, error) { return s, nil }, strconv.Quote)(v)
}

func choice(choices ...string) parser[string] {
	return one(func(s string) (string, error) { return suggest.OneOf(s, choices...) }, strings.Clone)
}

// either reads a switch that has a word for each side.
func either(off, on string) parser[bool] {
	return as(choice(off, on), func(word string) bool { return word == on })
}

func boolean(v value) (bool, string, error) {
	return one(func(s string) (bool, error) {
		word, err := suggest.OneOf(s, "true", "false", "yes", "no", "on", "off")
		return word == "true" || word == "yes" || word == "on", err
	}, strconv.FormatBool)(v)
}

// count takes a whole number, bare or with one of some units.
func count(low, high int, unitNames ...string) parser[int] {
	return one(func(s string) (int, error) {
		x, unit, ok := units.Split(strings.ReplaceAll(s, "_", ""))
		if !ok || unit != "" && !slices.Contains(unitNames, unit) || x != math.Trunc(x) || x < float64(low) || x > float64(high) {
			return 0, badinput.Errorf("%s is not a whole number from %d to the limit of %d; write one", badinput.Quote(s), low, high)
		}
		return int(x), nil
	}, strconv.Itoa)
}

func packets(v value) (int, string, error) { return count(1, math.MaxInt32, "packet", "packets")(v) }

func packetSize(v value) (int, string, error) {
	if x, unit, ok := units.Split(v.text); ok && (unit == "kB" || unit == "KiB") {
		v.text = units.Format(units.Scale(x, map[string]float64{"kB": 1000, "KiB": 1024}[unit]))
	}
	return count(1, 65000, "B", "byte", "bytes")(v)
}

func seed(v value) (uint64, string, error) {
	return one(func(s string) (uint64, error) {
		x, err := strconv.ParseUint(s, 10, 64)
		if err != nil {
			return 0, badinput.Errorf("%s is not a seed; write a whole number of 0 or more", badinput.Quote(s))
		}
		return x, nil
	}, func(x uint64) string { return strconv.FormatUint(x, 10) })(v)
}

func measure(parse func(string) (float64, error), unit string) parser[float64] {
	return one(parse, func(x float64) string { return units.Format(x) + unit })
}

func parseTime(s string) (sim.Time, error) {
	const thirtyDaysMs = 30 * 24 * 3600e3
	ms, err := units.Ms(s)
	if ms > thirtyDaysMs {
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

func burstLength(v value) (float64, string, error) {
	return measure(func(s string) (float64, error) {
		x, unit, ok := units.Split(s)
		if !ok || unit != "" && unit != "packets" || x < 1 {
			return 0, badinput.Errorf("%s is not a mean number of packets; write 1 or more", badinput.Quote(s))
		}
		return x, nil
	}, "")(v)
}

func valueRange(parse func(string) (float64, error), unit string) parser[*topology.Range] {
	return one(func(s string) (*topology.Range, error) {
		low, high, err := units.Range(s, parse)
		return &topology.Range{Low: low, High: high}, err
	}, func(r *topology.Range) string { return units.Format(r.Low) + unit + ".." + units.Format(r.High) + unit })
}

func capacity(v value) (pgm.Capacity, string, error) {
	if _, unit, _ := units.Split(v.text); unit == "" || strings.HasPrefix(unit, "packet") {
		return as(packets, func(n int) pgm.Capacity { return pgm.Capacity{Packets: n} })(v)
	}
	return as(duration, func(t sim.Time) pgm.Capacity { return pgm.Capacity{Time: max(t, 1)} })(v)
}

// wait reads "50ms", "2rtt" or "1.25rtt + 1ms".
func wait(v value) (pgm.Wait, string, error) {
	return one(func(s string) (w pgm.Wait, err error) {
		for term := range strings.SplitSeq(s, "+") {
			if x, unit, ok := units.Split(term); ok && x >= 0 && strings.EqualFold(unit, "rtt") {
				w.RoundTrips += x
				continue
			}
			t, err := parseTime(term)
			if err != nil {
				return w, fmt.Errorf("%w, or round trips such as 1.25rtt+1ms", err)
			}
			w.Fixed = min(w.Fixed+t, math.MaxInt64/2)
		}
		return w, nil
	}, func(w pgm.Wait) string { return units.Format(w.RoundTrips) + "rtt+" + spellTime(w.Fixed) })(v)
}

func receivers(v value) (Receivers, string, error) {
	if v.shape != list {
		r, spelling, err := or(count(1, math.MaxInt32), 0, "all", "leaves")(v)
		if err != nil {
			err = badinput.Errorf("%s is no number of leaves; write one, all, or a list of ids such as [7]", badinput.Quote(v.String()))
		}
		return Receivers{Count: r}, spelling, err
	}
	if len(v.items) == 0 {
		return Receivers{}, "", badinput.Errorf("the list is empty; name a receiver, or write all")
	}
	return as(many(anyText), func(names []string) Receivers { return Receivers{Names: names} })(v)
}

func drop(v value) (d Drop, _ string, err error) {
	fields := []string{"from", "to", "kind", "nth"}
	for _, name := range v.names {
		if _, err := suggest.OneOf(name, fields...); err != nil {
			return d, "", err
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(v.names)), slices.Sorted(slices.Values(fields))) ||
		slices.ContainsFunc(v.items, func(item value) bool { return item.shape != scalar }) {
		return d, "", badinput.Errorf("%s is not a drop; write one such as {from: 1, to: 2, kind: ODATA, nth: 2}", badinput.Quote(v.String()))
	}
	field := func(name string) value { return v.items[slices.Index(v.names, name)] }
	kinds := []string{"odata", "rdata", "ncf", "spm", "nak", "ack"}
	kind, _, kindErr := choice(kinds...)(field("kind"))
	nth, _, nthErr := count(1, math.MaxInt32)(field("nth"))
	d = Drop{field("from").String(), field("to").String(), pgm.Kind(slices.Index(kinds, kind)), nth}
	return d, fmt.Sprintf("{from: %q, to: %q, kind: %s, nth: %d}", d.From, d.To, d.Kind, d.Nth), cmp.Or(kindErr, nthErr)
}
