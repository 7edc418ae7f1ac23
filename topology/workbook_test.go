package topology

import (
	"archive/zip"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func zipOf(parts map[string]string) string {
	var file strings.Builder
	archive := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		part := Must(archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store}))
		Must(io.WriteString(part, parts[name]))
	}
	Must(0, archive.Close())
	return file.String()
}

// workbookParts takes the XML within each sheet, by its name. The sheets are in the order of their names.
func workbookParts(sheets map[string]string) map[string]string {
	parts := map[string]string{}
	var list, targets string
	for i, name := range slices.Sorted(maps.Keys(sheets)) {
		list += fmt.Sprintf(`<sheet name=%q r:id="r%d"/>`, name, i)
		targets += fmt.Sprintf(`<Relationship Id="r%d" Type="x/worksheet" Target="/xl/%[1]d.xml"/>`, i)
		parts[fmt.Sprintf("xl/%d.xml", i)] = "<worksheet>" + sheets[name] + "</worksheet>"
	}
	parts["xl/workbook.xml"] = "<workbook><sheets>" + list + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + targets + "</Relationships>"
	return parts
}

func workbookOf(sheets map[string]string) string { return zipOf(workbookParts(sheets)) }

// sheetRows takes rows such as "a|b|1.5". A cell that starts with < is its own XML.
func sheetRows(rows ...string) string {
	text := "<sheetData>"
	for _, row := range rows {
		text += "<row>"
		for cell := range strings.SplitSeq(row, "|") {
			_, err := strconv.ParseFloat(cell, 64)
			switch {
			case strings.HasPrefix(cell, "<"):
				text += cell
			case err == nil:
				text += "<c><v>" + cell + "</v></c>"
			default:
				text += `<c t="inlineStr"><is><t>` + cell + "</t></is></c>"
			}
		}
		text += "</row>"
	}
	return text + "</sheetData>"
}

const (
	sharedStrings = `<sst><si><t>from</t></si><si><t>to</t></si><si><t>delay</t></si><si><t>loss_pct</t></si>
		<si><r><t>To</t></r><r><t>kyo</t></r><rPh><t>x</t></rPh></si></sst>`
	styles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0\ &quot;us&quot;;[Red]0"/></numFmts>
		<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
		<cellXfs><xf numFmtId="0"/><xf numFmtId="10"/><xf numFmtId="164"/><xf numFmtId="16"/></cellXfs></styleSheet>`
	styledRows = `<sheetData><row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c>
		<c r="D2" t="s"><v>2</v></c><c r="F2" t="s"><v>3</v></c></row>
		<row r="3"><c r="B3" t="s"><v>4</v></c><c r="C3"><v>7</v></c><c r="D3" s="2"><f>3*500</f><v>1500</v></c>
		<c r="F3" s="1"><v>5.0000000000000001E-3</v></c></row>
		<row r="4"><c r="C4" t="str"><f>"b"</f><v>b</v></c><c r="D4"><v>0.30000000000000004</v></c>
		<c r="F4"><v>2</v></c></row></sheetData><mergeCells><mergeCell ref="B3:B4"/></mergeCells>`
)

func styledWorkbook(rows string) string {
	parts := workbookParts(map[string]string{"Links": rows})
	parts["xl/sharedStrings.xml"] = sharedStrings
	parts["xl/styles.xml"] = styles
	return zipOf(parts)
}

func TestACellIsReadAsItIsShown(t *testing.T) {
	checkRead(t, styledWorkbook(styledRows), "Tokyo>7 1.5 0.005; Tokyo>b 0.3 0.02")
	withDelay := func(cell string) string { return styledWorkbook(sheetRows("from|to|delay", "a|b|"+cell)) }
	checkRead(t, withDelay("1,5"), "a>b 1.5 0")
	checkRefused(t, withDelay(`<c s="3"><v>46143</v></c>`), `f:2: sheet "Links": "a date`)
	checkRefused(t, withDelay(`<c t="e"><v>#DIV/0!</v></c>`), `"#DIV/0!" is not a time`)
	checkRefused(t, withDelay(`<c><f>2*3</f><v/></c>`), "the formula in cell C2 has no saved result")
	checkRefused(t, withDelay(`<c t="s"><v>5</v></c>`), "damaged")
	checkRead(t, withDelay(`4|<c><f>2*3</f></c>`), "a>b 4 0", "no name: number 4")
}

func TestACellsTextAndScaleAreDecoded(t *testing.T) {
	checkRead(t, workbookOf(map[string]string{"S": sheetRows("from|to|delay", "a_x0020_1|_x005F_x0041__xZ|2")}),
		"a 1>_x0041__xZ 2 0")
	checkRefused(t, workbookOf(map[string]string{"S": sheetRows("|a|b|#REF!", "a|0|1|2", "b|1|0|2")}), "cell D1")
	checkRefused(t, "from,to,delay_ms\na,#NAME?,1\n", `f:2: column 2 holds the error "#NAME?"`)
	for code, want := range map[string]string{
		`0.0,,&quot;s&quot;`: "2500", `#,##0,`: "2500", `0,.0\ &quot;us&quot;`: "2.5", `#,##0`: "2.5e+06",
		`0.0,&quot;k&quot;`: "2.5e+06",
	} {
		parts := workbookParts(map[string]string{"S": sheetRows("from|to|delay", `a|b|<c s="0"><v>2500000</v></c>`)})
		parts["xl/styles.xml"] = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="` + code +
			`"/></numFmts><cellXfs><xf numFmtId="164"/></cellXfs></styleSheet>`
		checkRead(t, zipOf(parts), "a>b "+want+" 0")
	}
}

func TestTheFittestSheetIsRead(t *testing.T) {
	book := workbookOf(map[string]string{
		"About":   sheetRows("Year|2026", "Month|5"),
		"Blank":   sheetRows(),
		"Loss":    sheetRows("|a|b", "a|0|1", "b|1|0"),
		"RTT":     sheetRows("|a|b", "a|0|8", "b|8|0"),
		"Weekend": sheetRows("from|to|delay_ms", "a|b|3"),
	})
	checkRead(t, book, "a>b 4 0", `"RTT" is read, and not "About", "Loss", "Weekend"`)
	chosen := Must(treeFrom("f", book, ReadOptions{Sheet: "weekend"}, Values{}, TreeOptions{}))
	if rows(chosen) != "a>b 3 0" {
		t.Errorf("got %s", rows(chosen))
	}
}

func TestASmallWorkbookCannotUnpackPastTheLimit(t *testing.T) {
	const want = "unpacks to more than the limit of 512 MiB"
	claiming := func(size uint64) string {
		var file strings.Builder
		archive := zip.NewWriter(&file)
		Must(archive.Create("xl/workbook.xml"))
		header := &zip.FileHeader{Name: "xl/_rels/workbook.xml.rels", CompressedSize64: 4, UncompressedSize64: size}
		Must(io.WriteString(Must(archive.CreateRaw(header)), "<a/>"))
		Must(0, archive.Close())
		return file.String()
	}
	checkRefused(t, claiming(MaxFileBytes+1), want)
	checkRefused(t, claiming(2), "damaged")

	const mebibyte = 1 << 20
	parts := workbookParts(map[string]string{"Links": sheetRows(strings.Repeat(`<c t="s"><v>0</v></c>`, 600))})
	parts["xl/sharedStrings.xml"] = "<sst><si><t>" + strings.Repeat("x", mebibyte) + "</t></si></sst>"
	checkRefused(t, zipOf(parts), want)
	checkRefused(t, styledWorkbook(sheetRows(`<c r="ZZZZ1"><v>1</v></c>`)), "limit of 16384 columns")
}
