package config

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/bounds"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file reads the quantities of the traffic and the protocol.

func factor(v value) (float64, string, error) {
	return measure(func(s string) (float64, error) {
		x, unit, ok := units.Split(s)
		if !ok || unit != "" && unit != "x" || x < 1 {
			return 0, outOfRange{}
		}
		return x, nil
	}, "")(v)
}

// size reads bytes, bare or with a unit.
func size(low, high int) parser[int] {
	return func(v value) (int, string, error) {
		x, unit, ok := units.Split(v.text)
		if bytes, isSize := units.BytesPer(unit); ok && isSize {
			v.text = units.Format(units.Scale(x, bytes))
		}
		return count(low, high)(v)
	}
}

// mostBytes keeps a size exact in a float.
const mostBytes = 1 << 50

// capacity reads a number of packets or messages, bytes, or a time.
func capacity(v value) (pgm.Capacity, string, error) {
	_, unit, _ := units.Split(v.text)
	_, isSize := units.BytesPer(unit)
	switch {
	case unit == "" || strings.HasPrefix(unit, "packet") || strings.HasPrefix(unit, "message"):
		n, spelling, err := count(1, anyCount, "packet", "packets", "message", "messages")(v)
		return pgm.Capacity{Packets: n}, spelling, err
	case isSize:
		n, spelling, err := size(1, mostBytes)(v)
		return pgm.Capacity{Bytes: n}, spelling + "B", err
	}
	t, spelling, err := duration(v)
	if err != nil {
		err = fmt.Errorf("%w, or a number of packets, or bytes such as 4MB", err)
	}
	return pgm.Capacity{Time: max(t, 1)}, spelling, err // a time of 0 would mean no limit
}

// queue reads a number of packets, or bytes.
func queue(v value) (pgm.Capacity, string, error) {
	c, spelling, err := capacity(v)
	if err != nil || c.Time > 0 {
		err = badinput.Errorf("%s is not the size of a queue; write 1 or more packets, or bytes such as 64kB",
			v.quoted())
	}
	return c, spelling, err
}

// wait reads "50ms", "2rtt" or "1.25rtt + 1ms".
func wait(v value) (pgm.Wait, string, error) { return one(parseWait, spellWait)(v) }

// backoff is a wait that is spelled as a plain time if it has no round trips.
func backoff(v value) (pgm.Wait, string, error) {
	w, spelling, err := wait(v)
	return w, strings.TrimPrefix(spelling, "0rtt+"), err
}

func parseWait(s string) (pgm.Wait, error) {
	const longestSum = math.MaxInt64 / 2 // which one more term cannot overflow
	var w pgm.Wait
	for term := range strings.SplitSeq(s, "+") {
		x, unit, ok := units.Split(term)
		if ok && x >= 0 && strings.EqualFold(unit, "rtt") {
			w.RoundTrips += x
			continue
		}
		t, err := parseTime(term)
		if err != nil {
			return w, fmt.Errorf("%w, or round trips such as 1.25rtt+1ms", err)
		}
		w.Fixed = min(w.Fixed+t, longestSum)
	}
	if _, isBroken := bounds.Broken(&w); isBroken {
		roundTrips, _ := bounds.Of(&w, &w.RoundTrips)
		return w, badinput.Errorf("%s is too long; keep the time within 30 days, and the round trips %s",
			badinput.Quote(s), roundTrips)
	}
	return w, nil
}

func spellWait(w pgm.Wait) string { return units.Format(w.RoundTrips) + "rtt+" + spellTime(w.Fixed) }

func spellFrequency(perSecond float64) string {
	return strconv.FormatFloat(perSecond, 'g', -1, 64) + "/s"
}

func frequency(v value) (float64, string, error) { return one(units.Frequency, spellFrequency)(v) }

// period reads the time between messages, as their frequency.
func period(v value) (float64, string, error) {
	return one(func(s string) (float64, error) {
		t, err := parseTime(s)
		if err == nil && t == 0 {
			err = badinput.Errorf("the interval is 0; write a time such as 10us, and traffic.burst_size for bursts")
		}
		return float64(sim.Second) / float64(t), err
	}, spellFrequency)(v)
}

type timeRange struct{ least, most sim.Time }

// timeSpan reads a range of times whose ends differ. The error for another quotes it, and goes on with remedy.
func timeSpan(remedy string) parser[timeRange] {
	parse := func(s string) (timeRange, error) {
		leastMs, mostMs, err := units.Range(s, units.Ms)
		if err == nil && (leastMs == mostMs || mostMs > bounds.LongestMs) {
			err = badinput.Errorf("%s %s", badinput.Quote(s), remedy)
		}
		return timeRange{least: sim.FromMs(leastMs), most: sim.FromMs(mostMs)}, err
	}
	return one(parse, func(r timeRange) string { return spellTime(r.least) + ".." + spellTime(r.most) })
}

func outage(v value) (pgm.Outage, string, error) {
	r, spelling, err := timeSpan("is not an outage; write its start and end, such as 2s..2.5s")(v)
	return pgm.Outage{From: r.least, Until: r.most}, spelling, err
}
