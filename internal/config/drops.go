package config

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/pgm"
)

// A Drop is a scripted loss, with its nodes by name.
type Drop struct {
	From, To string
	Kind     pgm.Kind
	Nth      int
}

// droppableKinds are those that a script can name.
func droppableKinds() []pgm.Kind {
	return []pgm.Kind{
		pgm.ODATA, pgm.RDATA, pgm.NCF, pgm.SPM, pgm.NAK, pgm.ACK, pgm.SPMR, pgm.Parity, pgm.NNAK, pgm.POLL, pgm.POLR,
	}
}

func packetKind(v value) (pgm.Kind, error) {
	var names []string
	for _, kind := range droppableKinds() {
		names = append(names, strings.ToLower(kind.String()))
	}
	name, _, err := choice(names...).read(v)
	if err != nil {
		return 0, err
	}
	return droppableKinds()[slices.Index(names, name)], nil
}

func drop(v value) (Drop, string, error) {
	if err := checkDropFields(v); err != nil {
		return Drop{}, "", err
	}
	field := func(name string) value { return v.items[slices.Index(v.names, name)] }
	kind, err := packetKind(field("kind"))
	if err != nil {
		return Drop{}, "", err
	}
	nth, _, err := count(1, math.MaxInt32)(field("nth"))
	if err != nil {
		return Drop{}, "", fmt.Errorf("nth: %s", err.Error()) // which the key must not word anew
	}
	d := Drop{From: field("from").String(), To: field("to").String(), Kind: kind, Nth: nth}
	return d, fmt.Sprintf("{from: %q, to: %q, kind: %s, nth: %d}", d.From, d.To, d.Kind, d.Nth), nil
}

func checkDropFields(v value) error {
	fields := []string{"from", "to", "kind", "nth"}
	for _, name := range v.names {
		if _, err := suggest.OneOf(name, fields...); err != nil {
			return err
		}
	}
	slices.Sort(fields)
	hasEachOnce := slices.Equal(slices.Sorted(slices.Values(v.names)), fields)
	allScalars := !slices.ContainsFunc(v.items, func(item value) bool { return item.shape != scalar })
	if !hasEachOnce || !allScalars {
		return badinput.Errorf("%s is not a drop; write one such as {from: 1, to: 2, kind: ODATA, nth: 2}", v.quoted())
	}
	return nil
}
