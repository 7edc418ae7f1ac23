package format

import (
	"slices"
	"strings"
	"unicode"

	"pgmsim/internal/base/units"
)

// A role is what a column or an attribute means to us.
type role uint8

const (
	ignored role = iota
	fromNode
	toNode
	delay
	loss
	bandwidth
	weight
	distanceKm
	oneWay
	fromLabel
	toLabel
	toReceives
	label
	latitude
	longitude
	receives
	roles
)

// A field is a name understood: "Latency (ms)" is a delay with a factor of 1.
type field struct {
	role   role
	factor float64 // to ms, a fraction or bit/s; 0 if the name has no unit
}

func roleOf(name string) role {
	switch name {
	case "from", "src", "source", "fromnode", "sourcenode", "srcnode", "fromid", "sourceid",
		"srcid", "node1", "nodea", "sitea",
		"fromsite", "fromcity", "fromrouter", "routera", "parent", "origin", "start", "u", "a":
		return fromNode
	case "to", "dst", "dest", "destination", "target", "tonode", "targetnode", "dstnode", "destinationnode",
		"toid", "targetid", "dstid", "node2", "nodeb", "siteb", "tosite", "tocity",
		"torouter", "routerb", "child", "end", "v", "b":
		return toNode
	case "delay", "latency", "linkdelay", "linklatency", "propagationdelay", "propdelay", "onewaydelay":
		return delay
	case "loss", "lossrate", "packetloss", "packetlossrate", "pktloss", "linkloss",
		"lossprob", "lossprobability", "lossratio", "droprate", "plr":
		return loss
	case "bandwidth", "bw", "capacity", "linkbandwidth", "linkcapacity", "datarate", "bitrate":
		return bandwidth
	case "weight", "length", "dist", "distance", "cost", "metric":
		return weight
	case "oneway", "directed":
		return oneWay
	case "fromlabel":
		return fromLabel
	case "tolabel":
		return toLabel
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

// fieldOf reads a name as a known word and then, perhaps, a unit.
func fieldOf(name string) field {
	const longestName = 60
	if len(name) > longestName {
		return field{}
	}
	name = strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '%' || r == '/' {
			return r
		}
		return -1
	}, name)
	if strings.EqualFold(name, "LinkSpeedRaw") { // the Topology Zoo's
		return field{role: bandwidth, factor: 1}
	}
	whole := roleOf(strings.ToLower(name))
	if whole != ignored {
		return field{role: whole}
	}
	for cut := len(name) - 1; cut > 0; cut-- {
		r := roleOf(strings.ToLower(name[:cut]))
		unit := strings.TrimPrefix(name[cut:], "in")
		if r == weight && strings.EqualFold(unit, "km") {
			return field{role: distanceKm, factor: 1}
		}
		// In a name, a lone m or b is more likely something else.
		if factor, ok := factorOf(r, unit); ok && !slices.Contains([]string{"m", "M", "b"}, unit) {
			return field{role: r, factor: factor}
		}
	}
	return field{}
}

func factorOf(r role, unit string) (float64, bool) {
	switch r {
	case delay:
		return units.MsPer(unit)
	case bandwidth:
		return units.BpsPer(unit)
	case loss:
		switch strings.ToLower(unit) {
		case "%", "pct", "percent", "percentage":
			return units.Percent, true
		case "fraction":
			return 1, true
		}
	}
	return 0, false
}
