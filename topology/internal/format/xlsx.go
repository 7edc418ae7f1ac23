package format

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"io"
	"path"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/textfile"
)

// A workbook is an xlsx file: a zip archive of XML parts, as ECMA-376 defines it.
type workbook struct {
	parts   map[string]*zip.File // by lower-case name
	room    int                  // the bytes that it may still unpack to
	sheets  []sheet
	strings []string // shared by the cells
	styles  []numberFormat

	// Libraries that write formulas without calculating them ask for this.
	wantsRecalculation bool
}

type sheet struct {
	name, path string
	hidden     bool
}

func damaged(err error) error {
	return badinput.Errorf("not a text file, and damaged as a workbook or a zip archive: %w; fetch or save it again",
		err)
}

func openWorkbook(content []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, damaged(err)
	}
	book := &workbook{parts: map[string]*zip.File{}, room: MaxBytes}
	for _, f := range archive.File {
		book.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	const main = "xl/workbook.xml"
	switch {
	case book.parts[main] != nil:
		return book, book.readContents(main)
	case book.parts["content.xml"] != nil:
		return nil, notRead("an OpenDocument file", workbookAdvice)
	case book.parts["xl/workbook.bin"] != nil:
		return nil, notRead("an xlsb workbook", workbookAdvice)
	}
	return nil, notRead("a zip archive with no xlsx workbook in it", unpackAdvice)
}

// spend counts against the limit all that a small file can make large: parts, shared strings and empty cells.
func (w *workbook) spend(size uint64) error {
	if size > uint64(w.room) {
		return badinput.Errorf("the workbook unpacks to more than the limit of 512 MiB; save the one sheet as CSV")
	}
	w.room -= int(size)
	return nil
}

// part trusts the size that the archive declares, as the zip reader fails on one byte more.
func (w *workbook) part(name string) (string, error) {
	f := w.parts[strings.ToLower(name)]
	if f == nil {
		return "", damaged(badinput.Errorf("it lacks %s", badinput.Quote(name)))
	}
	if err := w.spend(f.UncompressedSize64); err != nil {
		return "", err
	}
	r, err := f.Open()
	if err != nil {
		return "", damaged(err)
	}
	data, err := io.ReadAll(r)
	if err != nil {
		return "", damaged(err)
	}
	text, _, err := textfile.Decode(data, "")
	if err != nil {
		return "", damaged(err)
	}
	return string(text), nil
}

func (w *workbook) walk(name string, visitor xmlVisitor) error {
	text, err := w.part(name)
	if err != nil {
		return err
	}
	if err := walkXML(new(int), text, visitor); err != nil {
		return damaged(err)
	}
	return nil
}

// onStart is a visitor that needs only the start tags.
type onStart func(path []string, e xml.StartElement)

func (visit onStart) start(path []string, e xml.StartElement) error {
	visit(path, e)
	return nil
}

func (onStart) end([]string, []byte) error { return nil }

// readContents finds the sheets, and reads what they share.
func (w *workbook) readContents(main string) error {
	folder, file := path.Split(main)
	sheetPaths := map[string]string{} // by the id of the relationship
	var stringsPath, stylesPath string
	err := w.walk(folder+"_rels/"+file+".rels", onStart(func(_ []string, e xml.StartElement) {
		target, isAbsolute := strings.CutPrefix(xmlAttr(e, "Target"), "/")
		if !isAbsolute {
			target = path.Join(folder, target)
		}
		switch path.Base(xmlAttr(e, "Type")) {
		case "worksheet":
			sheetPaths[xmlAttr(e, "Id")] = target
		case "sharedStrings":
			stringsPath = target
		case "styles":
			stylesPath = target
		}
	}))
	if err != nil {
		return err
	}
	err = w.walk(main, onStart(func(path []string, e xml.StartElement) {
		target := sheetPaths[xmlAttr(e, "id")]
		if endsWith(path, "sheets", "sheet") && target != "" {
			isHidden := cmp.Or(xmlAttr(e, "state"), "visible") != "visible"
			w.sheets = append(w.sheets, sheet{name: xmlAttr(e, "name"), path: target, hidden: isHidden})
		}
		if endsWith(path, "calcPr") {
			w.wantsRecalculation = isTrue(xmlAttr(e, "fullCalcOnLoad"))
		}
	}))
	if err != nil {
		return err
	}
	if err := w.readStyles(cmp.Or(stylesPath, folder+"styles.xml")); err != nil {
		return err
	}
	return w.readStrings(cmp.Or(stringsPath, folder+"sharedStrings.xml"))
}

func (w *workbook) has(name string) bool { return w.parts[strings.ToLower(name)] != nil }

func (w *workbook) readStyles(name string) error {
	if !w.has(name) {
		return nil
	}
	custom := map[string]numberFormat{}
	return w.walk(name, onStart(func(path []string, e xml.StartElement) {
		id := xmlAttr(e, "numFmtId")
		switch {
		case endsWith(path, "numFmts", "numFmt"):
			custom[id] = customFormat(xmlAttr(e, "formatCode"))
		case endsWith(path, "cellXfs", "xf"):
			format, ok := custom[id]
			if !ok {
				format = builtInFormat(id)
			}
			w.styles = append(w.styles, format)
		}
	}))
}

func (w *workbook) readStrings(name string) error {
	if !w.has(name) {
		return nil
	}
	return w.walk(name, &sharedStrings{book: w})
}

type sharedStrings struct {
	book *workbook
	text []byte
}

func (*sharedStrings) start([]string, xml.StartElement) error { return nil }

func (s *sharedStrings) end(path []string, text []byte) error {
	switch {
	case isTextRun(path):
		s.text = append(s.text, text...)
	case endsWith(path, "si"):
		s.book.strings = append(s.book.strings, string(s.text))
		s.text = s.text[:0]
	}
	return nil
}

// isTextRun leaves out the guides to pronunciation that Japanese text carries.
func isTextRun(path []string) bool { return endsWith(path, "t") && !endsWith(path, "rPh", "t") }
