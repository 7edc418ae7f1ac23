package replay

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
)

func open(content, flows string) (*File, error) {
	var filter Filter
	if flows != "" {
		filter = Must(ParseFilter(flows))
	}
	return Open("f", func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil }, filter)
}

func messagesOf(f *File) (messages []pgm.Message) {
	for m, err := range f.Messages {
		messages = append(messages, Must(m, err))
	}
	return messages
}

func expectMessages(t *testing.T, name, content, flows string, want []pgm.Message) *File {
	t.Helper()
	f, err := open(content, flows)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	got := messagesOf(f)
	if !slices.Equal(got, want) {
		t.Errorf("%s: got %v, want %v", name, got, want)
	}
	return f
}

func expectError(t *testing.T, content, flows, want string) {
	t.Helper()
	_, err := open(content, flows)
	if !badinput.Is(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("%.60q: got %v, want %q", content, err, want)
	}
}

func expectNote(t *testing.T, f *File, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(f.Notes, "\n"), want) {
		t.Errorf("%q lacks %q", f.Notes, want)
	}
}

func zipped(content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	Must(io.WriteString(w, content))
	Must(0, w.Close())
	return out.String()
}

const table = "time_ms,bytes\n10,100\n11.5,1500\n1260,7\n"

func TestTablesAsPeopleSaveThem(t *testing.T) {
	want := []pgm.Message{{Bytes: 100}, {At: 1_500_000, Bytes: 1500}, {At: 1250 * sim.Millisecond, Bytes: 7}}
	digest := Must(open(table, "")).Digest
	for name, content := range map[string]string{
		"plain":           table,
		"gzip":            zipped(table),
		"mark and CRLF":   "\ufeff" + strings.ReplaceAll(table, "\n", "\r\n") + "\x1a",
		"CR":              strings.ReplaceAll(table, "\n", "\r"),
		"UTF-16":          Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(table)),
		"German":          "sep=;\nTime (ms);Bytes\n10;100\n11,5;1.500\n1.260;7\n;\n",
		"thousands":       "time_ms,bytes\n10,100\n11.5,\"1,500\"\n\"1,260.0\",7",
		"title and notes": "Caf\xe9: time and bytes\n\nbytes,x,time_ms\n100,\"a,\nb\",10\n1500,,11.5\n7,,1260\n",
		"aligned":         "# time_us  size\n  -500   100\n1e3 1500\n# idle\n1249500   7\n",
		"dates": "time_s\tbytes\n1790000000.000000001\t100\n" +
			"1790000000.001500001\t1500\n1790000001.250000001\t7",
	} {
		if expectMessages(t, name, content, "", want).Digest != digest {
			t.Errorf("%s has another digest", name)
		}
	}
}

func TestBadTablesGetAClearError(t *testing.T) {
	expectError(t, "", "", "f: the file is empty")
	expectError(t, "time_ms,bytes\n", "", "no rows")
	expectError(t, "0,100\n1,100\n", "", "put time_ms,bytes above")
	expectError(t, "Time,Length\n0,100\n", "", `f:1: column "Time" has no unit`)
	expectError(t, "time_ms,time_s,bytes\n0,0,100\n", "", "several columns")
	expectError(t, "title\r\n"+table+"\r\n1259,1\n", "", "f:7: the time runs backwards, by 1 ms")
	expectError(t, table+"1300\n", "", "f:5: the row lacks")
	expectError(t, table+"1300,5,100\n", "", "f:5: the row has more cells")
	expectError(t, table+"NaN,1\n", "", `f:5: the time "NaN" is not a number`)
	expectError(t, table+"#N/A,1\n", "", `f:5: the time "#N/A"`)
	expectError(t, table+"1300,0\n", "", "f:5: the size")
	expectError(t, table+"1300,1.5\n", "", "not a whole number")
	expectError(t, table+"1e12,1\n", "", "30 days")
	expectError(t, table+"99999999999999999999,1\n", "", "too large")
	expectError(t, table+"\"1300,1\n1400,1\n", "", "f:5: a quote is open")
	expectError(t, "time_ms;bytes\n0;1\n1,500;1\n", "", "decimals or thousands")
	expectError(t, "time_ms;bytes\n0,5;1\n1.5;1\n", "", `f:3: the time "1.5" is not a number like the others`)
	expectError(t, zipped(table)[:len(zipped(table))-3], "", "truncated")
	expectError(t, "\x00\x01\x02\x03\x04", "", "neither a pcap")
}

const wiresharkExport = `"No.","Time","Source","Destination","Protocol","Length","Info"
"1","0.000000","a","b","PGM","100","ODATA sqn 0x7 gsi 01 tsdu 30"
"2","0.001000","a","b","PGM","100","RDATA sqn 0x7 gsi 01 tsdu 30"
"3","0.002000","a","c","TCP","66","5 > 9 [ACK] Seq=1 Len=0 TSval=1"
"4","0.003000","a","c","TCP","106","5 > 9 [ACK] Seq=1 Len=40 TSval=1"
"5","0.004000","a","c","TLS","90","Application Data"
`

func TestAnExportGivesPayloadsAndSaysWhatItMixes(t *testing.T) {
	f := expectMessages(t, "Wireshark", wiresharkExport, "", sized(30, 0, 0, 40, 90))
	expectNote(t, f, "left out: 2")
	expectNote(t, f, "the payloads): 1")
	expectNote(t, f, "mixes 3 or more flows")
}

func TestTimesNeverRunBackwards(t *testing.T) {
	var text strings.Builder
	text.WriteString("frame.time_epoch,data.len\n")
	for _, seconds := range []string{"5", "5.001", "5.0009", "5.002", "4.5", "4.501", "4.4", "4.502"} {
		text.WriteString(seconds + ",1\n")
	}
	var want []pgm.Message
	for _, ms := range []sim.Time{0, 1, 1, 2, 2, 3, 3, 4} {
		want = append(want, pgm.Message{At: ms * sim.Millisecond, Bytes: 1})
	}
	expectNote(t, expectMessages(t, "steps", text.String(), "", want), "by up to 502 ms")
	expectError(t, text.String()+strings.Repeat("4.6,1\n4.5,1\n", 10), "", "13 of its 28 times run backwards")
}

func TestCut(t *testing.T) {
	f := Must(open(table, ""))
	count := func(before sim.Time, most int) int {
		return pgm.Traffic{Recording: Must(pgm.Record(Cut(f.Messages, before, most)))}.Offered()
	}
	got := []int{count(0, 0), count(0, 2), count(0, 9), count(1_500_000, 0), count(1_500_001, 0)}
	if !slices.Equal(got, []int{3, 2, 3, 1, 2}) {
		t.Errorf("got %v", got)
	}
}

func TestMemoryDoesNotGrowWithTheFile(t *testing.T) {
	const (
		rows            = 200_000
		mostGrowthBytes = 1 << 20
	)
	var content strings.Builder
	content.WriteString("time_ms,bytes\n")
	for i := range rows {
		fmt.Fprintf(&content, "%d.5,100\n", i)
	}
	heapBytes := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	before := heapBytes()
	growth := 0
	seen := 0
	for m, err := range Must(open(content.String(), "")).Messages {
		Must(m, err)
		seen++
		if seen == rows {
			growth = heapBytes() - before
		}
	}
	if seen != rows || growth > mostGrowthBytes {
		t.Errorf("%d messages took %d bytes", seen, growth)
	}
}

// checkAnyFile holds for every content: it is refused as bad input, or the simulator takes it.
func checkAnyFile(t *testing.T, content string) {
	f, err := open(content, "")
	if err != nil {
		if !badinput.Is(err) {
			t.Fatal(err)
		}
		return
	}
	recorded := pgm.Traffic{Recording: Must(pgm.Record(f.Messages))}.Offered()
	if recorded != f.Count {
		t.Fatalf("%d messages, and then %d", f.Count, recorded)
	}
}

func FuzzTable(f *testing.F) {
	f.Add(table)
	f.Add("sep=;\r\nTime (s);\"Size\"\r\n-1,5e-3;1.500\r\n1 000,25;7\r\n")
	f.Add(zipped(table))
	f.Add(wiresharkExport)
	f.Add("0.000000000\t5\n0.100000000\t\n")
	f.Fuzz(checkAnyFile)
}
