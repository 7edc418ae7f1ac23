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

// A builder turns the attributes that any parser finds into a graph. What a
// name or a number means is decided here, so that it means the same in every format.
type builder struct {
	File
	fileName    string
	givenFormat string
	line        int   // where the parser is, for errors; 0 if unknown
	err         error // the first one
	errLine     int
	fields      map[string]field
	ignores     [meanings]bool

	// What the user, and else the file, says that bare numbers mean.
	userFactor, fileFactor [meanings]float64
	bare                   bareNumbers
	programHints           programHints

	unused             []unusedName
	isUnused           map[unusedName]bool
	unusableBandwidths int
	delayField         field                 // of the latest delay, or of any that was halved
	hasSamples         bool                  // the records are measurements, of which a link may have several
	hasTimes           bool                  // the records say when, or in which turn, they were measured
	isMultigraph       bool                  // as the file says, so its repeats are parallel links
	sampleFacts        map[int32]sampleFacts // by link, of those that have any
	countsProbes       bool                  // some loss comes from probes sent and received
	unanswered         []sample
	caveats            caveats

	isUnsaid    []bool // per link: the file does not say which way it goes
	declared    []bool // per node: it has an entry of its own
	mustDeclare bool
	counts      headerCounts
	isMatrix    bool
}

// An attr is an attribute or a cell.
type attr struct {
	field
	value     string
	isDefault bool // of the file, for all its links or nodes
}

// attrAs is a value whose meaning the format fixes.
func attrAs(r meaning, value string) attr { return attr{field: field{meaning: r}, value: value} }

// overlay replaces the attribute of the same name, or adds one. Of those that
// have no meaning it keeps few, as each link gets a copy of the defaults.
func overlay(attrs []attr, a attr) []attr {
	const (
		mostWithoutMeaning = 30
		most               = 60
	)
	attrs = slices.DeleteFunc(attrs, func(old attr) bool { return old.name == a.name })
	mayMatter := a.meaning != ignored || a.suspect || a.statistic != noStatistic || a.marksSample || a.marksCircuit ||
		holdsQuantity(a.value)
	if !mayMatter || a.meaning == ignored && len(attrs) >= mostWithoutMeaning {
		return attrs
	}
	if len(attrs) == most {
		attrs = slices.Delete(attrs, 0, 1)
	}
	return append(attrs, a)
}

func withDefault(defaults []attr, a attr) []attr {
	a.isDefault = true
	return overlay(defaults, a)
}

func newBuilder(fileName string, o Options) (*builder, error) {
	b := &builder{fileName: fileName, fields: map[string]field{}, isUnused: map[unusedName]bool{}}
	b.sampleFacts = map[int32]sampleFacts{}
	for _, given := range []struct {
		meaning              meaning
		name, unit, examples string
	}{
		{meaning: delay, name: "delay", unit: o.DelayUnit, examples: "ms or s"},
		{meaning: loss, name: "loss", unit: o.LossUnit, examples: "percent or fraction"},
		{meaning: bandwidth, name: "bandwidth", unit: o.BandwidthUnit, examples: "bps or Mbps"},
	} {
		factor, ok := factorOf(given.meaning, given.unit)
		if !ok && given.unit != "" {
			return nil, badinput.Errorf("%s is no unit of %s; use one such as %s",
				badinput.Quote(given.unit), given.name, given.examples)
		}
		b.userFactor[given.meaning] = factor
	}
	for _, word := range o.Ignore {
		word, err := suggest.OneOf(word, Ignorable()...)
		if err != nil {
			return nil, err
		}
		for _, r := range meaningsCalled(word) {
			b.ignores[r] = true
		}
	}
	return b, nil
}

// meaningsCalled returns what a word of Ignorable stands for.
func meaningsCalled(word string) []meaning {
	switch word {
	case "delay":
		return []meaning{delay, distanceKm}
	case "loss":
		return []meaning{loss, fromLoss, toLoss, probesSent, probesReceived}
	case "bandwidth":
		return []meaning{bandwidth}
	case "coordinates":
		return []meaning{latitude, longitude}
	}
	return []meaning{oneWay}
}

func (b *builder) note(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}

// fail keeps the first error and its line. A reader need not check each step: after an error,
// node and link do nothing that counts, and no more lines, tokens, tags or items come.
func (b *builder) fail(err error) { b.failAt(b.line, err) }

func (b *builder) failAt(line int, err error) {
	if b.err == nil && err != nil {
		b.err = err
		b.errLine = line
	}
}

func (b *builder) failf(format string, args ...any) { b.fail(badinput.Errorf(format, args...)) }

// attr understands a name once, however many links carry it.
func (b *builder) attr(name, value string) attr {
	const mostRemembered = 1000
	f, ok := b.fields[name]
	if !ok {
		f = fieldOf(name)
		b.programHints.seeName(name)
		if len(b.fields) < mostRemembered {
			b.fields[name] = f
		}
	}
	return attr{field: f, value: value}
}

// isQuantity reports whether the field is, or may be, a delay, a loss or a bandwidth.
func (f field) isQuantity() bool {
	return f.meaning == delay || f.meaning == loss || f.meaning == bandwidth || f.suspect
}

func (b *builder) graphAttr(name, value string) {
	switch name {
	case "pgmsim_source":
		b.Source = strings.Clone(value)
	case "multigraph":
		b.isMultigraph = isTrue(value)
	case "delay_unit": // these two are FNSS's
		b.fileFactor[delay], _ = units.MsPer(value)
	case "capacity_unit":
		b.fileFactor[bandwidth], _ = units.BpsPer(value)
	default:
		b.passOver(b.attr(name, value), ofGraph)
	}
}

// passOver takes an attribute that is not used, and keeps for the notice one that a user may miss.
func (b *builder) passOver(a attr, of owner) {
	if b.ignores[a.meaning] || isBlank(a.value) {
		return
	}
	// On a link, "lat" is more likely a latency than a latitude.
	if a.isQuantity() || of == ofLinks && (a.meaning == latitude || holdsQuantity(a.value)) {
		b.setAside(a.name, of)
	}
}

// place returns where a node is, and adds it if it is new.
func (b *builder) place(id string) int32 {
	v, err := b.Add(onOneLine(id))
	b.fail(err)
	return v
}

// onOneLine puts a space for each break, as a cell may wrap a name.
func onOneLine(name string) string {
	if strings.IndexByte(name, '\n') < 0 && strings.IndexByte(name, '\r') < 0 {
		return name
	}
	return strings.Join(strings.Fields(name), " ")
}

// node adds or extends a node.
func (b *builder) node(id string, attrs ...attr) {
	v := b.place(id)
	if b.err != nil {
		return
	}
	for int(v) >= len(b.declared) {
		b.declared = append(b.declared, false)
	}
	if b.declared[v] && b.mustDeclare {
		b.failf("node id %s appears twice; give each node its own", badinput.Quote(id))
	}
	b.declared[v] = true
	for _, a := range attrs {
		if b.ignores[a.meaning] {
			continue
		}
		switch a.meaning {
		case label:
			b.SetLabel(v, cmp.Or(a.value, b.Nodes[v].Label))
		case latitude:
			b.Nodes[v].Latitude = numberOrUnknown(a.value)
		case longitude:
			b.Nodes[v].Longitude = numberOrUnknown(a.value)
		case receives:
			b.Nodes[v].Receives = isTrue(a.value)
		case loss:
			b.setNodeLoss(v, a)
		default:
			b.passOver(a, ofNodes)
		}
	}
}

func numberOrUnknown(text string) float64 {
	value, unit, ok := units.Split(text)
	if !ok || unit != "" {
		return graph.Unknown
	}
	return value
}

func isNumber(text string) bool { return graph.Known(numberOrUnknown(text)) }

// isWordOf ignores case and spaces. The words are in lower case.
func isWordOf(text string, words ...string) bool {
	text = strings.TrimSpace(text)
	isIt := func(word string) bool { return len(word) == len(text) && strings.EqualFold(word, text) }
	return slices.ContainsFunc(words, isIt)
}

func isTrue(text string) bool { return isWordOf(text, "1", "true", "yes") }

func isBlank(text string) bool {
	return isWordOf(text, "", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none")
}
