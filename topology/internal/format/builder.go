package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/suggest"
	"pgmsim/internal/base/units"
	"pgmsim/topology/internal/graph"
)

// A builder turns the attributes that any parser finds into a graph.
type builder struct {
	File
	line   int // where the parser is, for errors; 0 if unknown
	fields map[string]field

	// What the user, and else the file, says that bare numbers mean.
	userFactor, fileFactor [roles]float64
	// The links with bare numbers, whose unit is settled at the end.
	bareDelays, bareBandwidths []int32
	secondsIfSmall             bool

	ignores            [roles]bool
	unusableBandwidths int
	lossesInPercent    bool // some cells say so
	bareLosses         bool

	declared    []bool // per node: it has an entry of its own
	mustDeclare bool
}

// An attr is an attribute or a cell.
type attr struct {
	field
	value string
}

// attrAs is a value whose meaning the format fixes.
func attrAs(r role, value string) attr { return attr{field: field{role: r}, value: value} }

func newBuilder(o Options) (*builder, error) {
	b := &builder{fields: map[string]field{}}
	for _, given := range []struct {
		role                 role
		name, unit, examples string
	}{
		{role: delay, name: "delay", unit: o.DelayUnit, examples: "ms or s"},
		{role: loss, name: "loss", unit: o.LossUnit, examples: "percent or fraction"},
		{role: bandwidth, name: "bandwidth", unit: o.BandwidthUnit, examples: "bps or Mbps"},
	} {
		factor, ok := factorOf(given.role, given.unit)
		if !ok && given.unit != "" {
			return nil, badinput.Errorf("%s is no unit of %s; use one such as %s",
				badinput.Quote(given.unit), given.name, given.examples)
		}
		b.userFactor[given.role] = factor
	}
	for _, word := range o.Ignore {
		word, err := suggest.OneOf(word, Ignorable()...)
		if err != nil {
			return nil, err
		}
		for _, r := range rolesCalled(word) {
			b.ignores[r] = true
		}
	}
	return b, nil
}

// rolesCalled returns what a word of Ignorable stands for.
func rolesCalled(word string) []role {
	switch word {
	case "delay":
		return []role{delay, distanceKm}
	case "loss":
		return []role{loss}
	case "bandwidth":
		return []role{bandwidth}
	case "coordinates":
		return []role{latitude, longitude}
	}
	return []role{oneWay}
}

func (b *builder) note(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}

// attr understands a name once, however many links carry it.
func (b *builder) attr(name, value string) attr {
	f, ok := b.fields[name]
	if !ok {
		const mostRemembered = 1000
		f = fieldOf(name)
		if len(b.fields) < mostRemembered {
			b.fields[name] = f
		}
		// The fs flow simulator, known by this attribute, writes delays in seconds.
		if name == "ipdests" {
			b.fileFactor[delay] = msPerSecond
		}
	}
	return attr{field: f, value: value}
}

func (b *builder) graphAttr(name, value string) {
	switch name {
	case "pgmsim_source":
		b.Source = value
	case "delay_unit": // these two are FNSS's
		b.fileFactor[delay], _ = units.MsPer(value)
	case "capacity_unit":
		b.fileFactor[bandwidth], _ = units.BpsPer(value)
	}
}

// node adds or extends a node.
func (b *builder) node(id string, attrs ...attr) error {
	v, err := b.Add(id)
	if err != nil {
		return err
	}
	for int(v) >= len(b.declared) {
		b.declared = append(b.declared, false)
	}
	if b.declared[v] && b.mustDeclare {
		return badinput.Errorf("node id %s appears twice; give each node its own", badinput.Quote(id))
	}
	b.declared[v] = true
	for _, a := range attrs {
		if b.ignores[a.role] {
			continue
		}
		switch a.role {
		case label:
			b.SetLabel(v, a.value)
		case latitude:
			b.Nodes[v].Latitude = numberOrUnknown(a.value)
		case longitude:
			b.Nodes[v].Longitude = numberOrUnknown(a.value)
		case receives:
			b.Nodes[v].Receives = isTrue(a.value)
		}
	}
	return nil
}

func numberOrUnknown(text string) float64 {
	if value, unit, ok := units.Split(text); ok && unit == "" {
		return value
	}
	return graph.Unknown
}

func isTrue(text string) bool {
	return slices.Contains([]string{"1", "true", "yes"}, strings.ToLower(strings.TrimSpace(text)))
}

func isBlank(text string) bool {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "", "-", "na", "n/a", "#n/a", "nan", "null", "none":
		return true
	}
	return false
}

// link adds a link, and its ends if they are new.
func (b *builder) link(from, to string, directed bool, attrs ...attr) error {
	u, err := b.Add(from)
	if err != nil {
		return err
	}
	v, err := b.Add(to)
	if err != nil {
		return err
	}
	l := graph.NewLink(u, v)
	l.OneWay = directed
	km := graph.Unknown
	// A later attribute overrides an earlier one, such as a default.
	seen := b.ignores
	for _, a := range slices.Backward(attrs) {
		if seen[a.role] || a.role == ignored || a.role != fromLabel && a.role != toLabel && isBlank(a.value) {
			continue
		}
		seen[a.role] = true
		if a.role == distanceKm {
			km = numberOrUnknown(a.value)
		} else if err := b.setValue(&l, a); err != nil {
			return err
		}
	}
	if !graph.Known(l.DelayMs) && km >= 0 {
		l.DelayMs = km / graph.KmPerMs
	}
	return b.AddLink(l)
}

func (b *builder) setValue(l *graph.Link, a attr) (err error) {
	value := numberOrUnknown(a.value)
	bare := graph.Known(value)
	factor := cmp.Or(a.factor, b.userFactor[a.role])
	switch a.role {
	case delay:
		switch {
		case !bare:
			l.DelayMs, err = units.Ms(a.value)
		case value < 0:
			err = badinput.Errorf("the delay %s is negative; write 0 or more", badinput.Quote(a.value))
		case factor == 0:
			l.DelayMs = value
			b.bareDelays = append(b.bareDelays, int32(len(b.Links)))
		default:
			l.DelayMs = units.Scale(value, factor)
		}
	case loss:
		b.lossesInPercent = b.lossesInPercent || !bare
		b.bareLosses = b.bareLosses || value > 0 && factor == 0
		if bare && factor == units.Percent {
			a.value += "%"
		}
		l.Loss, err = units.Fraction(a.value)
		if err != nil && bare && factor == 0 {
			err = badinput.Errorf("%w, or set topology.loss_unit (--loss-unit) to percent", err)
		}
	case bandwidth:
		switch {
		case !bare:
			l.BandwidthBps = b.bandwidthOf(a.value)
		case value <= 0: // how many files say that they do not know
		case factor == 0:
			l.BandwidthBps = value
			b.bareBandwidths = append(b.bareBandwidths, int32(len(b.Links)))
		default:
			l.BandwidthBps = units.Scale(value, factor)
		}
	case weight:
		if value >= 0 {
			l.Weight = value
		}
	case oneWay:
		l.OneWay = isTrue(a.value)
	case fromLabel:
		b.SetLabel(l.From, a.value)
	case toLabel:
		b.SetLabel(l.To, a.value)
	case toReceives:
		b.Nodes[l.To].Receives = b.Nodes[l.To].Receives || isTrue(a.value)
	}
	return err
}

// bandwidthOf also takes "10G". A name such as OC-192 is no reason to refuse the file.
func (b *builder) bandwidthOf(text string) float64 {
	for _, unit := range []string{"", "bps"} {
		if bps, err := units.Bps(strings.TrimSpace(text) + unit); err == nil {
			return bps
		}
	}
	b.unusableBandwidths++
	return graph.Unknown
}
