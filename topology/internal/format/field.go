package format

import (
	"slices"
	"strings"
	"unicode"

	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
)

// A meaning is what a column or an attribute stands for.
type meaning uint8

const (
	ignored meaning = iota
	fromNode
	toNode

	// These describe a link, and loss a node too.
	delay
	loss
	bandwidth
	weight
	distanceKm
	probesSent
	probesReceived
	oneWay
	caveat

	// These describe a node in a row about a link.
	fromLabel
	toLabel
	fromLoss
	toLoss
	toReceives

	// These describe a node.
	label
	latitude
	longitude
	receives

	meanings
)

// A field is a name understood: "Latency (ms)" is a delay with a factor of 1.
type field struct {
	name         string
	factor       float64 // to ms, a fraction or bit/s; 0 if the name has no unit
	meaning      meaning
	rank         uint8 // of several fields with one meaning, the lowest is used
	statistic    statistic
	roundTrip    bool
	saysOneWay   bool
	marksSample  bool
	marksCircuit bool
	isRemark     bool // it has no meaning, and says only how well a value is known
	suspect      bool // it has no meaning, but looks like a delay, a loss or a bandwidth
}

// A statistic is what a field says of many measured times.
type statistic uint8

const (
	noStatistic statistic = iota
	typical               // a mean or a median
	spread                // an extreme or a deviation
)

// What a name adds to its rank.
const (
	rankOfMean      = 1
	rankOfMedian    = 2
	rankOfMinimum   = 3
	rankOfRoundTrip = 4
)

// fieldOf reads a name as a known word, perhaps with a statistic and a unit, as in "avg RTT (ms)".
func fieldOf(name string) field {
	const longestName = 60
	var f field
	if len(name) <= longestName {
		f = fieldOfLetters(lettersOf(name))
	}
	f.name = name
	f.isRemark = slices.Contains([]string{"loss_low", "loss_high", "lost_packets"}, name)
	f.suspect = f.meaning == ignored && !f.isRemark && (f.statistic == typical || looksLikeQuantity(name))
	f.saysOneWay = name == "delay_ms" || containsAny(strings.ToLower(lettersOf(name)), "oneway", "owd", "prop")
	f.marksSample = f.meaning == ignored && marksSample(name)
	f.marksCircuit = f.meaning == ignored && marksCircuit(name)
	return f
}

func lettersOf(name string) string {
	isOther := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%' && r != '/' }
	return prose.Replace(name, isOther, -1)
}

func fieldOfLetters(name string) field {
	if name == "" || unicode.IsDigit(rune(name[0])) {
		return field{}
	}
	f := fieldWithUnit(name)
	if f.meaning != ignored {
		return f
	}
	f = endOf(strings.ToLower(name))
	if f.meaning != ignored {
		return f
	}
	return fieldWithStatistic(name)
}

func fieldOfWord(word string) field {
	switch word {
	case "delay", "latency", "linkdelay", "linklatency", "propagationdelay", "propdelay", "onewaydelay",
		"onewaylatency", "delayoneway", "latencyoneway", "owd":
		return field{meaning: delay}
	case "rtt", "roundtrip", "roundtriptime", "roundtripdelay", "roundtriplatency", "ping", "pingtime",
		"pingrtt", "pinglatency", "rttlatency", "latencyrtt", "delayrtt", "linkrtt", "srtt",
		"latencyroundtrip", "delayroundtrip", "twowaydelay", "twowaylatency":
		return field{meaning: delay, roundTrip: true, rank: rankOfRoundTrip}
	case "loss", "lossrate", "packetloss", "packetlossrate", "pktloss", "linkloss", "lossprob",
		"lossprobability", "lossratio", "droprate", "plr":
		return field{meaning: loss}
	case "%loss", "%packetloss", "pctloss", "percentloss", "lostpercent", "lost%", "%lost":
		return field{meaning: loss, factor: units.Percent}
	case "bandwidth", "bw", "capacity", "linkbandwidth", "linkcapacity", "datarate", "bitrate":
		return field{meaning: bandwidth}
	case "linkspeedraw": // the Topology Zoo's
		return field{meaning: bandwidth, factor: 1}
	}
	return field{meaning: meaningOfWord(word)}
}

func meaningOfWord(word string) meaning {
	switch word {
	case "weight", "length", "dist", "distance", "cost", "metric":
		return weight
	case "sent", "transmitted", "packetssent", "packetstransmitted", "xmt", "pings":
		return probesSent
	case "received", "rcvd", "recv", "packetsreceived", "rcv":
		return probesReceived
	case "oneway", "directed":
		return oneWay
	case "caveat":
		return caveat
	case "fromlabel":
		return fromLabel
	case "tolabel":
		return toLabel
	case "fromnodeloss":
		return fromLoss
	case "tonodeloss":
		return toLoss
	case "toreceives":
		return toReceives
	case "label", "name":
		return label
	case "latitude", "lat":
		return latitude
	case "longitude", "lon", "long", "lng":
		return longitude
	case "pgmsimreceives":
		return receives
	}
	return ignored
}

func fieldWithUnit(name string) field {
	whole := fieldOfWord(strings.ToLower(name))
	if whole.meaning != ignored {
		return whole
	}
	for cut := len(name) - 1; cut > 0; cut-- {
		word := strings.ToLower(name[:cut])
		unit := strings.TrimPrefix(name[cut:], "in")
		f := fieldOfWord(word)
		switch {
		case f.meaning == weight && strings.EqualFold(unit, "km"):
			return field{meaning: distanceKm, factor: 1}
		case word == "lat", word == "oneway": // with a unit of time, these are delays
			f = field{meaning: delay, rank: rankOfMean}
		}
		// In a name, these are more likely something else than minutes or bits.
		if slices.Contains([]string{"m", "M", "b"}, unit) || strings.EqualFold(unit, "min") {
			continue
		}
		if factor, ok := factorOf(f.meaning, unit); ok {
			f.factor = factor
			return f
		}
	}
	return field{}
}

// fieldWithStatistic reads a name such as rtt_avg_ms. A maximum or a deviation is no link's delay, and a bare
// "avg" is one only in a ping's summary.
func fieldWithStatistic(name string) field {
	for _, s := range []struct {
		words string
		kind  statistic
		rank  uint8 // 0 if it is never used
	}{
		{words: "avg average mean", kind: typical, rank: rankOfMean},
		{words: "measured", rank: rankOfMean},
		{words: "median p50", kind: typical, rank: rankOfMedian},
		{words: "minimum min", kind: spread, rank: rankOfMinimum},
		{words: "maximum max best worst wrst stddev stdev std mdev", kind: spread},
	} {
		for word := range strings.FieldsSeq(s.words) {
			rest, ok := withoutWord(name, word)
			if !ok {
				continue
			}
			f := fieldWithUnit(rest)
			f.rank += s.rank
			unit, _ := withoutWord(rest, "time")
			bare := fieldWithUnit("rtt" + unit)
			switch {
			case f.meaning == delay && s.rank > 0:
				f.statistic = s.kind
				return f
			case f.meaning == loss && s.kind != spread:
				return f
			case f.meaning == delay, bare.meaning == delay:
				return field{statistic: s.kind, rank: s.rank, factor: bare.factor}
			}
		}
	}
	return field{}
}

func withoutWord(name, word string) (rest string, ok bool) {
	for at := 0; at+len(word) <= len(name); at++ {
		if strings.EqualFold(name[at:at+len(word)], word) {
			return name[:at] + name[at+len(word):], true
		}
	}
	return name, false
}

func factorOf(r meaning, unit string) (float64, bool) {
	switch r {
	case delay:
		return units.MsPer(unit)
	case bandwidth:
		return units.BpsPer(unit)
	case loss:
		switch strings.ToLower(unit) {
		case "%", "pct", "perc", "percent", "percentage":
			return units.Percent, true
		case "fraction":
			return 1, true
		}
	}
	return 0, false
}
