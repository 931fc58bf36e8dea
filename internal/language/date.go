package language

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/vilop/vilop/internal/retention"
)

var months = map[Language]string{
	English: "January February March April May June July August September October November December",
	Hindi:   "जनवरी फ़रवरी मार्च अप्रैल मई जून जुलाई अगस्त सितंबर अक्टूबर नवंबर दिसंबर",
	Bengali: "জানুয়ারি ফেব্রুয়ারি মার্চ এপ্রিল মে জুন জুলাই আগস্ট সেপ্টেম্বর অক্টোবর নভেম্বর ডিসেম্বর",
	Tamil:   "ஜனவரி பிப்ரவரி மார்ச் ஏப்ரல் மே ஜூன் ஜூலை ஆகஸ்ட் செப்டம்பர் அக்டோபர் நவம்பர் டிசம்பர்",
	Marathi: "जानेवारी फेब्रुवारी मार्च एप्रिल मे जून जुलै ऑगस्ट सप्टेंबर ऑक्टोबर नोव्हेंबर डिसेंबर",
}

// Date is the day in India. A language that this release does not know gets English.
func (l Language) Date(t time.Time) string {
	year, month, day := t.In(retention.India).Date()
	return fmt.Sprintf("%d %s %d", day, strings.Fields(cmp.Or(months[l], months[English]))[month-1], year)
}
