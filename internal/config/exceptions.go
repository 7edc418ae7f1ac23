package config

import (
	"fmt"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file reads the hosts, links and repairers that differ from the others.

// A Host is how some receivers, by name, differ from the others.
type Host struct {
	Names []string
	pgm.Host
}

// A Link is how the link to a node, by name, differs from the others.
type Link struct {
	From, To string // From may be empty
	pgm.LinkSetting
}

// A field is a name in a mapping, and what reads its value.
type field struct {
	name string
	read func(value) (spelling string, err error)
}

func newField[T any](name string, read parser[T], to *T) field {
	return field{name: name, read: func(v value) (spelling string, err error) {
		*to, spelling, err = read(v)
		return spelling, err
	}}
}

// readFields reads a mapping that has the first of some fields, and any of the others.
func readFields(v value, example string, fields ...field) (string, error) {
	var names, spellings []string
	for _, f := range fields {
		names = append(names, f.name)
	}
	for i, name := range v.names {
		if !slices.Contains(names, name) {
			_, err := suggest.OneOf(name, names...)
			return "", badinput.Errorf("%s is no field here: %v", badinput.Quote(name), err)
		}
		if slices.Contains(v.names[:i], name) {
			return "", badinput.Errorf("%s is given twice; remove one", name)
		}
	}
	if !slices.Contains(v.names, names[0]) {
		return "", badinput.Errorf("%s has no field %s; write it as in %s", v.quoted(), names[0], example)
	}
	for _, f := range fields {
		at := slices.Index(v.names, f.name)
		if at < 0 {
			continue
		}
		spelling, err := f.read(v.items[at])
		if err != nil {
			return "", fmt.Errorf("%s: %s", f.name, err.Error()) // which the key must not word anew
		}
		spellings = append(spellings, f.name+": "+spelling)
	}
	return "{" + strings.Join(spellings, ", ") + "}", nil
}

func host(v value) (Host, string, error) {
	var h Host
	readRate := func(v value) (string, error) {
		if _, err := units.Bps(v.text); err == nil {
			return newField("", rate, &h.ReadBps).read(v)
		}
		return newField("", frequency, &h.ReadsPerSecond).read(v)
	}
	spelling, err := readFields(v, "{node: r1, read_rate: 50000/s, buffer: 1MB}",
		newField("node", many(anyText), &h.Names),
		newField("passive", boolean, &h.Passive),
		field{name: "read_rate", read: readRate},
		newField("buffer", capacityOrNone, &h.Buffer),
		newField("joins_at", duration, &h.JoinsAt),
		newField("leaves_at", duration, &h.LeavesAt),
	)
	if err == nil && slices.Contains(v.names, "leaves_at") && h.LeavesAt <= h.JoinsAt {
		err = badinput.Errorf("%s does not leave after it joins; set a later leaves_at", v.quoted())
	}
	return h, spelling, err
}

func link(v value) (Link, string, error) {
	var l Link
	spelling, err := readFields(v, "{to: r1, queue: 100, outages: [2s..2.5s]}",
		newField("to", anyText, &l.To),
		newField("from", anyText, &l.From),
		newField("queue", queue, &l.Queue),
		newField("burst_length", measure(parseBurstLength, ""), &l.BurstLength),
		newField("outages", many(outage), &l.Outages),
	)
	return l, spelling, err
}

// A Failure is when some repairers fail.
type Failure struct {
	Names []string
	At    sim.Time
}

func failure(v value) (Failure, string, error) {
	const example = "{node: a, at: 10s}"
	var f Failure
	spelling, err := readFields(v, example, newField("node", many(anyText), &f.Names), newField("at", duration, &f.At))
	if err == nil && !slices.Contains(v.names, "at") {
		err = badinput.Errorf("%s has no field at; write it as in %s", v.quoted(), example)
	}
	return f, spelling, err
}
