package format

import (
	"archive/zip"
	"bytes"
	"cmp"
	"io"
	"path"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/textfile"
)

// A workbook is an xlsx file: a zip archive of XML parts, as ECMA-376 defines it.
type workbook struct {
	*builder
	parts   map[string]*zip.File // by lower-case name
	room    int                  // the bytes that it may still unpack to
	sheets  []sheet
	strings []string // shared by the cells
	styles  []numberFormat

	// Libraries that write formulas without calculating them ask for this.
	wantsRecalculation bool
	hasBareScale       bool // some cell is shown in thousands, with no unit
}

type sheet struct {
	name, path string
	hidden     bool
}

func damaged(err error) error {
	return badinput.Errorf("not a text file, and damaged as a workbook or a zip archive: %w; fetch or save it again",
		err)
}

func (w *workbook) open(content []byte) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		w.fail(damaged(err))
		return
	}
	for _, f := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	const main = "xl/workbook.xml"
	switch {
	case w.has(main):
		w.readContents(main)
	case w.has("content.xml"):
		w.fail(notRead("an OpenDocument file", workbookAdvice))
	case w.has("xl/workbook.bin"):
		w.fail(notRead("an xlsb workbook", workbookAdvice))
	default:
		w.fail(notRead("a zip archive with no xlsx workbook in it", unpackAdvice))
	}
}

// spend counts against the limit all that a small file can make large: parts, shared strings and empty cells.
func (w *workbook) spend(size uint64) {
	if size > uint64(w.room) {
		w.failf("the workbook unpacks to more than the limit of 512 MiB; save the one sheet as CSV")
	}
	w.room -= int(size)
}

// part trusts the size that the archive declares, as the zip reader fails on one byte more.
func (w *workbook) part(name string) string {
	f := w.parts[strings.ToLower(name)]
	if f == nil {
		w.fail(damaged(badinput.Errorf("it lacks %s", badinput.Quote(name))))
		return ""
	}
	w.spend(f.UncompressedSize64)
	if w.err != nil {
		return ""
	}
	text, err := unpack(f)
	if err != nil {
		w.fail(damaged(err))
	}
	return text
}

func unpack(f *zip.File) (string, error) {
	r, err := f.Open()
	if err != nil {
		return "", err
	}
	data, err := io.ReadAll(r)
	if err != nil {
		return "", err
	}
	text, _, err := textfile.Decode(data, "")
	return string(text), err
}

func (w *workbook) walk(name string, visit func(*xmlTag)) {
	text := w.part(name)
	if w.err != nil {
		return
	}
	for t := range w.xmlTags(text, new(int)) {
		visit(t)
	}
	if w.err != nil {
		w.err = damaged(w.err)
	}
}

// readContents finds the sheets, and reads what they share.
func (w *workbook) readContents(main string) {
	folder, file := path.Split(main)
	sheetPaths := map[string]string{} // by the id of the relationship
	var stringsPath, stylesPath string
	w.walk(folder+"_rels/"+file+".rels", func(t *xmlTag) {
		target, isAbsolute := strings.CutPrefix(t.attr("Target"), "/")
		if !isAbsolute {
			target = path.Join(folder, target)
		}
		switch path.Base(t.attr("Type")) {
		case "worksheet":
			sheetPaths[t.attr("Id")] = target
		case "sharedStrings":
			stringsPath = target
		case "styles":
			stylesPath = target
		}
	})
	w.walk(main, func(t *xmlTag) {
		target := sheetPaths[t.attr("id")]
		if t.opens("sheets", "sheet") && target != "" {
			isHidden := cmp.Or(t.attr("state"), "visible") != "visible"
			w.sheets = append(w.sheets, sheet{name: t.attr("name"), path: target, hidden: isHidden})
		}
		if t.opens("calcPr") {
			w.wantsRecalculation = isTrue(t.attr("fullCalcOnLoad"))
		}
	})
	w.readStyles(cmp.Or(stylesPath, folder+"styles.xml"))
	w.readStrings(cmp.Or(stringsPath, folder+"sharedStrings.xml"))
}

func (w *workbook) has(name string) bool { return w.parts[strings.ToLower(name)] != nil }

func (w *workbook) readStyles(name string) {
	if !w.has(name) {
		return
	}
	custom := map[string]numberFormat{}
	w.walk(name, func(t *xmlTag) {
		id := t.attr("numFmtId")
		switch {
		case t.opens("numFmts", "numFmt"):
			custom[id] = customFormat(t.attr("formatCode"))
		case t.opens("cellXfs", "xf"):
			format, ok := custom[id]
			if !ok {
				format = builtInFormat(id)
			}
			w.styles = append(w.styles, format)
		}
	})
}

func (w *workbook) readStrings(name string) {
	if !w.has(name) {
		return
	}
	var text []byte
	w.walk(name, func(t *xmlTag) {
		switch {
		case closesTextRun(t):
			text = append(text, t.text...)
		case t.closes("si"):
			w.strings = append(w.strings, unescape(string(text)))
			text = text[:0]
		}
	})
}

// closesTextRun leaves out the guides to pronunciation that Japanese text carries.
func closesTextRun(t *xmlTag) bool { return t.closes("t") && !t.closes("rPh", "t") }
