package format

import (
	"math"
	"slices"
	"strings"
)

// rankOfVagueEnd is for words that may as well be a node's name, or a time.
const rankOfVagueEnd = math.MaxUint8

// endOf reads a lower-case word as the name of one end of a link.
func endOf(word string) field {
	switch word {
	case "from", "src", "source", "fromnode", "sourcenode", "srcnode", "fromid", "sourceid", "srcid",
		"node1", "nodea", "sitea", "fromsite", "fromcity", "fromrouter", "routera":
		return field{meaning: fromNode}
	case "to", "dst", "dest", "destination", "target", "tonode", "targetnode", "dstnode", "destinationnode",
		"toid", "targetid", "dstid", "node2", "nodeb", "siteb", "tosite", "tocity", "torouter", "routerb":
		return field{meaning: toNode}
	case "parent", "origin", "start", "u", "a", "sender", "client", "aend":
		return field{meaning: fromNode, rank: rankOfVagueEnd}
	case "child", "end", "v", "b", "receiver", "server", "bend", "zend":
		return field{meaning: toNode, rank: rankOfVagueEnd}
	}
	// Of src_host and src_ip, the earlier in this list names the node.
	nouns := []string{
		"node", "nodeid", "id", "name", "hostname", "host", "router", "switch", "device", "server", "endpoint",
		"ip", "addr", "address", "site", "pop", "dc", "city", "location", "region", "as", "asn", "vertex",
	}
	for i, noun := range nouns {
		rank := uint8(1 + i)
		if side, ok := strings.CutSuffix(word, noun); ok {
			switch side {
			case "from", "src", "source", "origin", "local":
				return field{meaning: fromNode, rank: rank}
			case "to", "dst", "dest", "destination", "target", "remote":
				return field{meaning: toNode, rank: rank}
			}
		}
		if side, ok := strings.CutPrefix(word, noun); ok {
			switch {
			case slices.Contains([]string{"1", "a", "from", "src"}, side):
				return field{meaning: fromNode, rank: rank}
			case slices.Contains([]string{"2", "b", "z", "to", "dst"}, side):
				return field{meaning: toNode, rank: rank}
			}
		}
	}
	return field{}
}
