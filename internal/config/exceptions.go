package config

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

// This file reads the scripted losses, and the hosts, links and repairers that differ from the others.

// A Host is how some receivers, by name, differ from the others.
type Host struct {
	Names []string
	pgm.Host
}

// A Link is how the link to a node, by name, differs from the others.
type Link struct {
	From, To string              // From may be empty
	Values   topology.LinkChange // which are the tree's
	pgm.LinkSetting
}

// HasValues reports whether it changes the tree.
func (l Link) HasValues() bool { return l.Values != topology.LinkChange{} }

// HasOnlyValues reports whether the tree then says all of it.
func (l Link) HasOnlyValues() bool {
	return l.HasValues() && l.Queue == pgm.Capacity{} && l.BurstLength == 0 && len(l.Outages) == 0
}

// A field is a name in a mapping, and what reads its value.
type field struct {
	name       string
	read       func(value) (spelling string, err error)
	isRequired bool
}

func optional[T any](name string, read parser[T], to *T) field {
	return field{name: name, read: func(v value) (spelling string, err error) {
		*to, spelling, err = read(v)
		return spelling, err
	}}
}

func required[T any](name string, read parser[T], to *T) field {
	f := optional(name, read, to)
	f.isRequired = true
	return f
}

// readFields reads a mapping, and spells it in the order of the fields.
func readFields(v value, example string, fields ...field) (string, error) {
	names := lists.Map(fields, func(f field) string { return f.name })
	for i, name := range v.names {
		if !slices.Contains(names, name) {
			_, err := suggest.OneOf(name, names...)
			return "", badinput.Errorf("%s is no field here: %v", badinput.Quote(name), err)
		}
		if slices.Contains(v.names[:i], name) {
			return "", badinput.Errorf("%s is given twice; remove one", name)
		}
	}
	var spellings []string
	for _, f := range fields {
		at := slices.Index(v.names, f.name)
		if at < 0 && f.isRequired {
			return "", badinput.Errorf("%s has no field %s; write it as in %s", v.quoted(), f.name, example)
		}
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
			return optional("", rate, &h.ReadBps).read(v)
		}
		return optional("", frequency, &h.ReadsPerSecond).read(v)
	}
	spelling, err := readFields(v, "{node: r1, read_rate: 50000/s, buffer: 1MB}",
		required("node", many(anyText), &h.Names),
		optional("passive", boolean, &h.Passive),
		field{name: "read_rate", read: readRate},
		optional("buffer", aWindow().read, &h.Buffer),
		optional("joins_at", duration, &h.JoinsAt),
		optional("leaves_at", duration, &h.LeavesAt),
	)
	if err == nil && slices.Contains(v.names, "leaves_at") && h.LeavesAt <= h.JoinsAt {
		err = badinput.Errorf("%s does not leave after it joins; set a later leaves_at", v.quoted())
	}
	return h, spelling, err
}

func link(v value) (Link, string, error) {
	var l Link
	spelling, err := readFields(v, "{to: r1, loss: 0.5%, queue: 100}",
		required("to", anyText, &l.To),
		optional("from", anyText, &l.From),
		optional("queue", queue, &l.Queue),
		optional("burst_length", measure(parseBurstLength, ""), &l.BurstLength),
		optional("outages", many(outage), &l.Outages),
		optional("loss", given(measure(units.Fraction, "")), &l.Values.Loss),
		optional("delay", given(measure(units.Ms, "ms")), &l.Values.DelayMs),
		optional("bandwidth", given(rate), &l.Values.BandwidthBps),
	)
	return l, spelling, err
}

// given tells a value of 0 from none.
func given(read parser[float64]) parser[*float64] {
	return func(v value) (*float64, string, error) {
		x, spelling, err := read(v)
		return &x, spelling, err
	}
}

// A Failure is when some repairers fail.
type Failure struct {
	Names []string
	At    sim.Time
}

func failure(v value) (Failure, string, error) {
	var f Failure
	spelling, err := readFields(v, "{node: a, at: 10s}",
		required("node", many(anyText), &f.Names),
		required("at", duration, &f.At),
	)
	return f, spelling, err
}

// A Drop is a scripted loss, with its nodes by name.
type Drop struct {
	From, To string
	Kind     pgm.Kind
	Nth      int
}

func drop(v value) (Drop, string, error) {
	var d Drop
	spelling, err := readFields(v, "{from: 1, to: 2, kind: ODATA, nth: 2}",
		required("from", untrimmed, &d.From),
		required("to", untrimmed, &d.To),
		required("kind", one(ParseKind, pgm.Kind.String), &d.Kind),
		required("nth", count(1, anyCount), &d.Nth),
	)
	return d, spelling, err
}

// untrimmed keeps the spaces around a text, as the run ids of drops have them.
func untrimmed(v value) (string, string, error) {
	_, _, err := anyText(v)
	return v.text, strconv.Quote(v.text), err
}

// KindNames lists the kinds of packet by their numbers, in lower case.
func KindNames() []string {
	var names []string
	for kind := pgm.ODATA; kind <= pgm.POLR; kind++ {
		names = append(names, strings.ToLower(kind.String()))
	}
	return names
}

// ParseKind reads one of KindNames, in any case.
func ParseKind(s string) (pgm.Kind, error) {
	name, err := suggest.OneOf(s, KindNames()...)
	if err != nil {
		return 0, err
	}
	return pgm.Kind(slices.Index(KindNames(), name)), nil
}
