package config

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file reads the quantities of the traffic and the protocol.

func factor(v value) (float64, string, error) {
	return measure(func(s string) (float64, error) {
		x, unit, ok := units.Split(s)
		if !ok || unit != "" && unit != "x" || x < 1 {
			return 0, badinput.Errorf("%s is not a factor; write 1 or more, such as 2", badinput.Quote(s))
		}
		return x, nil
	}, "")(v)
}

// bytesPer returns 0 for what is no unit of size.
func bytesPer(unit string) float64 {
	return map[string]float64{
		"B": 1, "byte": 1, "bytes": 1, "kB": 1e3, "KB": 1e3, "MB": 1e6, "GB": 1e9,
		"KiB": 1 << 10, "MiB": 1 << 20, "GiB": 1 << 30,
	}[unit]
}

// size reads bytes, bare or with a unit.
func size(low, high int) parser[int] {
	return func(v value) (int, string, error) {
		x, unit, ok := units.Split(v.text)
		if ok && bytesPer(unit) > 1 {
			v.text = units.Format(units.Scale(x, bytesPer(unit)))
		}
		return count(low, high, "B", "byte", "bytes")(v)
	}
}

func packetSize(v value) (int, string, error) {
	const most = 65000
	return size(1, most)(v)
}

// mostBytes keeps a size exact in a float.
const mostBytes = 1 << 50

// capacity reads a number of packets or messages, bytes, or a time.
func capacity(v value) (pgm.Capacity, string, error) {
	_, unit, _ := units.Split(v.text)
	switch {
	case unit == "" || strings.HasPrefix(unit, "packet") || strings.HasPrefix(unit, "message"):
		n, spelling, err := count(1, math.MaxInt32, "packet", "packets", "message", "messages")(v)
		return pgm.Capacity{Packets: n}, spelling, err
	case bytesPer(unit) > 0:
		n, spelling, err := size(1, mostBytes)(v)
		return pgm.Capacity{Bytes: n}, spelling + "B", err
	}
	t, spelling, err := duration(v)
	if err != nil {
		err = fmt.Errorf("%w, or a number of packets, or bytes such as 4MB", err)
	}
	return pgm.Capacity{Time: max(t, 1)}, spelling, err // a time of 0 would mean no limit
}

func capacityOrNone(v value) (pgm.Capacity, string, error) {
	return or(capacity, pgm.Capacity{}, "unlimited", "none")(v)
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
	return w, nil
}

func spellWait(w pgm.Wait) string { return units.Format(w.RoundTrips) + "rtt+" + spellTime(w.Fixed) }

// parseFrequency reads "100000/s", "100k/s", "5/min" or "200 msg/s", and returns how many that is in a second.
func parseFrequency(s string) (float64, error) {
	amount, period, hasPeriod := strings.Cut(strings.ReplaceAll(s, "_", ""), "/")
	x, unit, ok := units.Split(amount)
	for _, noun := range []string{"messages", "msgs", "msg"} {
		unit = strings.TrimSpace(strings.TrimSuffix(unit, noun))
	}
	scale := map[string]float64{"": 1, "k": 1e3, "K": 1e3, "M": 1e6}[unit]
	periodMs, isTime := units.MsPer(strings.TrimSpace(period))
	if !ok || !hasPeriod || !isTime || x*scale <= 0 {
		return 0, badinput.Errorf("%s is not a rate of messages; write one above 0, such as 100000/s",
			badinput.Quote(s))
	}
	return units.Scale(x, scale*sim.Second.Ms()/periodMs), nil
}

func spellFrequency(perSecond float64) string {
	return strconv.FormatFloat(perSecond, 'g', -1, 64) + "/s"
}

func frequency(v value) (float64, string, error) { return one(parseFrequency, spellFrequency)(v) }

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

func outage(v value) (pgm.Outage, string, error) {
	return one(func(s string) (pgm.Outage, error) {
		const thirtyDaysMs = 30 * 24 * 3600e3
		fromMs, untilMs, err := units.Range(s, units.Ms)
		if err == nil && (fromMs == untilMs || untilMs > thirtyDaysMs) {
			err = badinput.Errorf("%s is not an outage; write its start and end, such as 2s..2.5s", badinput.Quote(s))
		}
		return pgm.Outage{From: sim.FromMs(fromMs), Until: sim.FromMs(untilMs)}, err
	}, func(o pgm.Outage) string { return spellTime(o.From) + ".." + spellTime(o.Until) })(v)
}

type timeRange struct{ least, most sim.Time }

func backoffRange(v value) (timeRange, string, error) {
	parse := func(s string) (timeRange, error) {
		const hourMs = 3600e3
		leastMs, mostMs, err := units.Range(s, units.Ms)
		if err == nil && (leastMs == mostMs || mostMs > hourMs) {
			err = badinput.Errorf("%s is no range within an hour; write one such as 2ms..500ms", badinput.Quote(s))
		}
		return timeRange{least: sim.FromMs(leastMs), most: sim.FromMs(mostMs)}, err
	}
	return one(parse, func(r timeRange) string { return spellTime(r.least) + ".." + spellTime(r.most) })(v)
}
