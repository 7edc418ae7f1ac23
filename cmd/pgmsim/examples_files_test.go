package main

import (
	"fmt"
	"net"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	. "pgmsim/internal/dev/testkit"
)

// This file makes what the examples take for granted that the reader has.

// provide makes the files that some text names, unless it writes them itself or an earlier example has.
func provide(t *testing.T, text string) {
	written := regexp.MustCompile(`(--out|>) \S+| #.*`)
	for _, name := range regexp.MustCompile(`[\w./-]+`).FindAllString(written.ReplaceAllString(text, ""), -1) {
		if _, err := os.Stat(name); err != nil {
			makeFile(t, name)
		}
	}
}

// makeFile does nothing for a word that it does not know.
func makeFile(t *testing.T, name string) {
	switch name {
	case "net.csv": // the README's, with a name for the sender
		links := succeed(t, "topo", "generate", "--nodes", "200", "--receivers", "44")
		Write(t, "", name, strings.ReplaceAll(links, "\n0,", "\nChicago,"))
	case "Abilene.gml":
		Write(t, "", name, citiesGML())
	case "study.yaml":
		Write(t, "", name, "repeat: 3\ntraffic: {packets: 5}\noutput: {report: false}\n")
	case "mine.yaml":
		Write(t, "", name, succeed(t, "experiments", "table4"))
	case "mine.py", "heaviest.py":
		Write(t, "", name, Text(Path("examples", "program", "heaviest.py")))
	case "helper.py":
		Write(t, "", name, "")
	case "data/weights.json":
		Must(0, os.Mkdir("data", 0o700))
		Write(t, "", name, "{}")
	case "feed.pcapng":
		Write(t, "", name, feedCapture())
	case "publisher.pcap":
		Write(t, "", name, Text(Path("testdata", "captures", "0.pcap.gz")))
	case "london.pcap":
		Write(t, "", name, Text(Path("testdata", "captures", "4.pcap.gz")))
	case "missed.csv":
		Write(t, "", name, "seq\n")
	case "shape.csv":
		Write(t, "", name, "from,to\np,a\np,10.0.0.5\na,b\nb,10.77.0.4\nb,10.77.0.5\na,10.77.0.6\n")
	case "out/table4":
		succeed(t, "run", "table4", "--shard", "0/300", "--no-export")
	case "out/shard0", "out/shard1", "out/shard2":
		provide(t, "study.yaml")
		succeed(t, "run", "study.yaml", "--shard", strings.TrimPrefix(name, "out/shard")+"/3", "--out", name)
	}
}

// citiesGML stands in for a map of the Topology Zoo: it has coordinates, and no delays or losses.
func citiesGML() string {
	text := "graph [\n"
	for i, city := range []string{"New York", "Chicago", "Kansas City", "Denver", "Seattle", "Sunnyvale"} {
		text += fmt.Sprintf("node [ id %d label %q Longitude %d Latitude 40 ]\n", i, city, -74-10*i)
		if i > 0 {
			text += fmt.Sprintf("edge [ source %d target %d ]\n", i-1, i)
		}
	}
	return text + "]\n"
}

// feedCapture has a few datagrams for 239.1.1.1:7500.
func feedCapture() string {
	const datagrams = 10
	ip := &layers.IPv4{
		Version: 4, TTL: 1, Protocol: layers.IPProtocolUDP, SrcIP: net.IP{192, 0, 2, 1}, DstIP: net.IP{239, 1, 1, 1},
	}
	packet := gopacket.NewSerializeBuffer()
	Must(0, gopacket.SerializeLayers(packet, gopacket.SerializeOptions{FixLengths: true},
		ip, &layers.UDP{SrcPort: 7500, DstPort: 7500}, gopacket.Payload("a price")))
	var file strings.Builder
	w := Must(pcapgo.NewNgWriter(&file, layers.LinkTypeRaw))
	size := len(packet.Bytes())
	for i := range int64(datagrams) {
		info := gopacket.CaptureInfo{Timestamp: time.UnixMilli(16 * i), CaptureLength: size, Length: size}
		Must(0, w.WritePacket(info, packet.Bytes()))
	}
	Must(0, w.Flush())
	return file.String()
}
