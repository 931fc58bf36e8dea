package pdf

import (
	"bytes"
	"embed"
	"fmt"
	"sync"

	"github.com/go-text/typesetting/font"
)

//go:embed fonts
var fontFiles embed.FS

// families are tried in this order. The first, Noto Sans itself, is the only one that is embedded in documents.
var families = []string{
	"", "Devanagari", "Bengali", "Tamil",
	"Gujarati", "Gurmukhi", "Kannada", "Malayalam", "Oriya", "Telugu", "OlChiki", "MeeteiMayek",
}

type weight int

const (
	regular weight = iota
	bold
)

// fontFile returns a copy of a family's font: the regular one, if the family has no bold.
func fontFile(family string, w weight) []byte {
	if w == bold {
		if file, err := fontFiles.ReadFile("fonts/NotoSans" + family + "-Bold.ttf"); err == nil {
			return file
		}
	}
	file, _ := fontFiles.ReadFile("fonts/NotoSans" + family + "-Regular.ttf") // parsedFonts reports a missing one
	return file
}

// parsedFonts may be shared between documents. Faces may not.
var parsedFonts = sync.OnceValue(func() (fonts [2][]*font.Font) {
	for _, w := range []weight{regular, bold} {
		for _, family := range families {
			face, err := font.ParseTTF(bytes.NewReader(fontFile(family, w)))
			if err != nil {
				panic(fmt.Sprintf("the embedded font NotoSans%s is damaged: %v", family, err))
			}
			fonts[w] = append(fonts[w], face.Font)
		}
	}
	return fonts
})

func newFaces() (faces [2][]*font.Face) {
	for w, fonts := range parsedFonts() {
		for _, f := range fonts {
			faces[w] = append(faces[w], font.NewFace(f))
		}
	}
	return faces
}

func has(face *font.Face, r rune) bool {
	_, ok := face.NominalGlyph(r)
	return ok
}
