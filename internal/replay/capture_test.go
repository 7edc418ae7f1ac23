package replay

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"pgmsim/internal/base/pgmwire"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// sized gives a message for each millisecond, but for those of size 0.
func sized(sizes ...int) (messages []pgm.Message) {
	for i, bytes := range sizes {
		if bytes > 0 {
			messages = append(messages, pgm.Message{At: sim.Time(i) * sim.Millisecond, Bytes: bytes})
		}
	}
	return messages
}

func TestLinkTypes(t *testing.T) {
	tagged := func(ip []byte) []byte {
		outer := &layers.Dot1Q{VLANIdentifier: 7, Type: layers.EthernetTypeDot1Q}
		inner := &layers.Dot1Q{VLANIdentifier: 8, Type: layers.EthernetTypeIPv4}
		return packet(ethernet(layers.EthernetTypeQinQ), outer, inner, gopacket.Payload(ip))
	}
	behind := func(header ...byte) func([]byte) []byte {
		return func(ip []byte) []byte { return slices.Concat(header, ip) }
	}
	for link, wrap := range map[layers.LinkType]func([]byte) []byte{
		layers.LinkTypeRaw:       behind(),
		layers.LinkTypeEthernet:  tagged, // which pads the small packet
		layers.LinkTypeNull:      behind(2, 0, 0, 0),
		layers.LinkTypeLinuxSLL:  behind(append(zeros(14), 0x08, 0)...),
		layers.LinkTypeLinuxSLL2: behind(append([]byte{0x08, 0}, zeros(18)...)...),
	} {
		for _, snapBytes := range []int{wholePackets, 54} {
			content := capture(link, snapBytes, wrap(udpPacket(9, 1)), wrap(udpPacket(9, 1400)))
			expectMessages(t, fmt.Sprint("link ", link), content, "", sized(1, 1400))
		}
	}
}

func TestFragmentsAreOneMessage(t *testing.T) {
	whole := packet(udp(9), zeros(3000))
	head := gopacket.Payload(whole[:1480])
	tail := gopacket.Payload(whole[1480:])
	first := ipv4(layers.IPProtocolUDP)
	first.Flags = layers.IPv4MoreFragments
	second := ipv4(layers.IPProtocolUDP)
	second.FragOffset = 1480 / 8
	content := rawCapture(packet(first, head), packet(second, tail), udpPacket(9, 5))
	expectMessages(t, "IPv4", content, "", sized(3000, 0, 5))

	content = rawCapture(
		packet(ipv6(layers.IPProtocolIPv6Fragment),
			&layers.IPv6Fragment{NextHeader: layers.IPProtocolUDP, MoreFragments: true}, head),
		packet(ipv6(layers.IPProtocolIPv6Fragment),
			&layers.IPv6Fragment{NextHeader: layers.IPProtocolUDP, FragmentOffset: 1480 / 8}, tail),
		packet(ipv6(layers.IPProtocolIPv6Destination),
			gopacket.Payload{byte(layers.IPProtocolUDP), 0, 1, 4, 0, 0, 0, 0}, udp(9), zeros(5)),
	)
	expectMessages(t, "IPv6", content, "[ff05::7]:9", sized(3000, 0, 5))
}

func TestOnlyOriginalDataOfPGMCounts(t *testing.T) {
	const (
		family       = 1 << 16
		address      = 0x0a000001
		lengthOption = 0x00040008
		lastOption   = 0x8e040000
	)
	session := []gopacket.Payload{
		pgmPacket(pgmwire.ODATA, 0, 100, 7, 0),
		pgmPacket(pgmwire.SPM, 0, 0, 1, 0, 7, family, address),
		pgmPacket(pgmwire.ODATA, pgmwire.FlagOptions, 200, 9, 0, lengthOption, lastOption),
		pgmPacket(pgmwire.NAK, 0, 0, 8, family, address, family, address),
		pgmPacket(pgmwire.NCF, 0, 0, 8, family, address, family, address),
		pgmPacket(pgmwire.RDATA, 0, 150, 8, 0),
		pgmPacket(pgmwire.SPMR, 0, 0),
		pgmPacket(pgmwire.ODATA, pgmwire.FlagParity, 200, 8, 0),
		pgmPacket(pgmwire.ODATA, 0, 100, 7, 0),
		pgmPacket(pgmwire.ODATA, 0, 300, 10, 0),
	}
	var raw, inUDP [][]byte
	for _, p := range session {
		raw = append(raw, packet(ipv4(pgmwire.IPProtocol), p))
		inUDP = append(inUDP, packet(ipv4(layers.IPProtocolUDP), udp(7500), p))
	}
	for name, content := range map[string]string{
		"raw":     rawCapture(raw...),
		"in UDP":  rawCapture(inUDP...),
		"snapped": capture(layers.LinkTypeRaw, 50, inUDP...),
	} {
		want := sized(100, 0, 200, 0, 0, 0, 0, 0, 0, 300)
		expectMessages(t, name, content, "pgm 10.0.0.1:1000 > 239.1.1.1:7500", want)
		notes := strings.Join(expectMessages(t, name, content, "", want).Notes, "\n")
		if !strings.Contains(notes, "left out: 1") || !strings.Contains(notes, "not replayed: 1") {
			t.Errorf("%s: the notes are %q", name, notes)
		}
	}
}

func TestTCPCountsEachByteOnce(t *testing.T) {
	var start uint32 = math.MaxUint32 - 150
	content := rawCapture(
		tcpPacket(start, 100), tcpPacket(start+100, 0), tcpPacket(start+300, 50), tcpPacket(start, 100),
		tcpPacket(start+100, 200), tcpPacket(start+340, 30),
	)
	expectMessages(t, "TCP", content, "", sized(100, 0, 50, 0, 200, 20))
}

func TestNumbersAgreeWithASet(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var n numbers
		set := map[uint32]bool{}
		for range 50 {
			seq := uint32(random.IntN(400) - 200)
			length := 1 + random.IntN(20)
			before := len(set)
			for i := range uint32(length) {
				set[seq+i] = true
			}
			got := n.add(seq, length)
			if got != len(set)-before {
				t.Fatalf("%d are new, not %d", len(set)-before, got)
			}
		}
	}
}

func TestChoosingAFlow(t *testing.T) {
	content := rawCapture(udpPacket(9, 10), udpPacket(53, 500), tcpPacket(0, 70), udpPacket(9, 20))
	for _, flows := range []string{"9", ":9", "239.1.1.1:9", "UDP 10.0.0.1 -> 9", "udp 10.0.0.1:5000 > 239.1.1.1:9"} {
		expectMessages(t, flows, content, flows, sized(10, 0, 0, 20))
		filter := Must(ParseFilter(flows))
		if Must(ParseFilter(filter.String())) != filter {
			t.Errorf("%s is spelt %s", flows, filter)
		}
	}
	expectMessages(t, "by protocol", content, "tcp", sized(70))
	expectError(t, content, "", `it has 3 flows; set traffic.flow to one of them. `+
		`The largest are "udp 10.0.0.1:5000 > 239.1.1.1:53" (packets: 1, bytes: 500), "tcp`)
	expectError(t, content, "udp", `2 flows fit "udp"`)
	expectError(t, content, "7500", `it has no flow "7500"`)
}

func TestBadCapturesGetAClearError(t *testing.T) {
	const fileHeaderBytes = 24
	p := udpPacket(9, 100)
	good := rawCapture(p, p)
	expectError(t, rawCapture(), "", "the capture is empty")
	expectError(t, pcapngCapture(), "", "the capture is empty")
	expectError(t, good[:10], "", "header: the file is truncated")
	long := rawCapture(slices.Repeat([][]byte{p}, 2002)...)
	expectError(t, long+good[fileHeaderBytes:], "", "packet 2003: the time runs backwards, by 2.001 s")
	expectError(t, good+strings.Repeat("\xff", 40), "", "packet 3: the file is malformed")
	expectError(t, capture(layers.LinkTypeRaw, 22, p), "", "packet 1: the snap length")
	expectError(t, capture(127, wholePackets, p), "", "link type 127")
	expectError(t, rawCapture(packet(ipv4(1), zeros(8))), "", "none of its 1 packets")

	damaged := rawCapture(p, udpPacket(53, 100)[:60])
	expectError(t, damaged, "", "packet 2: its headers are malformed")
	damagedUDP := packet(ipv4(layers.IPProtocolUDP), gopacket.Payload{0, 1, 0, 9, 9, 9, 0, 0})
	expectError(t, rawCapture(p, damagedUDP), "9", "packet 2")
	damagedTCP := packet(ipv4(layers.IPProtocolTCP), zeros(20))
	expectMessages(t, "another flow's damage", rawCapture(p, damagedTCP), "udp", sized(100))
}

func TestEveryCutInsideAPacketIsNoticed(t *testing.T) {
	p := udpPacket(9, 30)
	for _, write := range []func(...[]byte) string{rawCapture, pcapngCapture} {
		whole := write(p, p)
		for end := len(write(p)) + 1; end < len(whole); end++ {
			expectNote(t, expectMessages(t, "cut", whole[:end], "", sized(30)), "left out, number: 2")
		}
	}
}

func TestCapturesOfWiresharksTools(t *testing.T) {
	t.Chdir(t.TempDir())
	tool := func(line string) {
		t.Helper()
		words := strings.Fields(line)
		out, err := exec.Command(Tool(t, words[0], "tshark"), words[1:]...).CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v: %s", line, err, out)
		}
	}
	var dump strings.Builder
	for i, bytes := range []int{3, 900, 40} {
		fmt.Fprintf(&dump, "10:00:00.%03d\n000000%s\n", i, strings.Repeat(" 61", bytes))
	}
	Write(t, "", "dump.txt", dump.String())
	tool("text2pcap -t %H:%M:%S.%f -4 10.0.0.1,239.1.1.1 -u 5000,9 dump.txt udp.pcapng")
	tool("text2pcap -t %H:%M:%S.%f -F pcap -l 101 -6 fd00::1,fd00::2 -T 5000,80 dump.txt tcp.pcap")
	tool("editcap -F nsecpcap -s 64 udp.pcapng snapped.pcap")
	tool("mergecap -w both.pcapng udp.pcapng tcp.pcap")
	tool("mergecap -a -w twice.pcapng udp.pcapng udp.pcapng")
	want := sized(3, 900, 40)
	for _, name := range []string{"udp.pcapng", "tcp.pcap", "snapped.pcap"} {
		expectMessages(t, name, Text(name), "", want)
	}
	expectMessages(t, "merged", Text("both.pcapng"), "239.1.1.1", want)
	expectMessages(t, "merged, gzip", zipped(Text("both.pcapng")), "fd00::2", want)
	expectError(t, Text("both.pcapng"), "", "it has 2 flows")
	expectNote(t, Must(open(Text("twice.pcapng"), "")), "step back, by up to 2 ms")

	for _, fields := range []string{
		"-E header=y -e frame.number -e frame.time_relative -e udp.length",
		"-E header=y -E separator=, -E quote=d -e frame.time_epoch -e frame.len -e _ws.col.Info",
	} {
		table := Must(exec.Command("tshark", strings.Fields("-r udp.pcapng -T fields "+fields)...).Output())
		expectMessages(t, fields, string(table), "", want)
	}
	bareArgs := strings.Fields("-r udp.pcapng -T fields -e frame.time_epoch -e data.len")
	bare := Must(exec.Command("tshark", bareArgs...).Output())
	expectNote(t, expectMessages(t, "no header", string(bare), "", want), "may include the frame's headers")
}

func FuzzCapture(f *testing.F) {
	odata := pgmPacket(pgmwire.ODATA, 0, 4, 7, 0)
	f.Add(rawCapture(udpPacket(9, 4), udpPacket(9, 1)))
	f.Add(rawCapture(tcpPacket(1, 4), tcpPacket(9, 1)))
	f.Add(pcapngCapture(packet(ipv4(pgmwire.IPProtocol), odata)))
	f.Add(capture(layers.LinkTypeEthernet, 90,
		packet(ethernet(layers.EthernetTypeIPv6), ipv6(layers.IPProtocolUDP), udp(9), odata)))
	for _, tunnel := range tunnels(udpPacket(9, 4)) {
		f.Add(rawCapture(tunnel))
	}
	f.Fuzz(checkAnyFile)
}
