package notice

import "github.com/vilop/vilop/internal/language"

// wording is everything that a notice can say in one language.
type wording struct {
	subject, opening string
	headings         [5]string // in the order of Items.Each
	causes           map[Cause]string
	// since, on and between take dates, and data a list of categories.
	since, on, between, data string
	categories               map[string]string
	measures                 map[Measure]string
	// fraud is the consequence and wary the precaution that every notice has. The maps have one more for each of risks.
	unavailable, fraud, wary  string
	consequences, precautions map[string]string
}

var wordings = map[language.Language]wording{
	language.English: {
		subject:     "Notice of a personal data breach",
		opening:     "We are writing because a data breach has affected your personal data. We are sorry.",
		since:       "This began on %s.",
		on:          "This happened on %s.",
		between:     "This happened between %s and %s.",
		data:        "The data affected may include your: %s.",
		unavailable: "Some of your data may be unavailable.",
		fraud:       "Someone could use this data to send you false messages, or to pretend to be you or us.",
		wary:        "Be careful with unexpected calls, messages and links. Never share a password, PIN or OTP.",
		headings:    [5]string{"What happened", "What it could mean for you", "What we are doing", "What you can do", "Whom to contact"},
		causes: map[Cause]string{
			Access:     "Someone got access to our systems without permission.",
			Disclosure: "Personal data that we hold was disclosed by mistake.",
			Loss:       "Personal data that we hold was lost, or made unavailable.",
		},
		measures: map[Measure]string{
			Stopped:        "We have stopped the breach.",
			PasswordsReset: "We have reset the affected passwords.",
			Investigating:  "We are investigating how it happened.",
			Reported:       "We have reported it to the authorities.",
		},
		categories: map[string]string{
			"name": "name", "contact": "email address or phone number", "address": "postal address", "birth_date": "date of birth",
			"device": "device and IP details", "credential": "password or sign-in details", "financial": "financial details", "government_id": "government ID details",
			"health": "health information", "free_text": "messages and notes", "file": "files", "other": "other account details",
		},
		consequences: map[string]string{
			"credential":    "Someone could try to sign in to your accounts.",
			"financial":     "Someone could attempt payment fraud.",
			"government_id": "Someone could misuse your ID.",
		},
		precautions: map[string]string{
			"credential":    "Change your password, here and wherever else you use it.",
			"financial":     "Check your bank and card statements, and tell your bank at once about anything that you do not recognise.",
			"government_id": "Check your credit report for loans or accounts that you did not open.",
		},
	},
	language.Hindi: {
		subject:     "व्यक्तिगत डेटा उल्लंघन की सूचना",
		opening:     "हम आपको इसलिए लिख रहे हैं क्योंकि एक डेटा उल्लंघन से आपका व्यक्तिगत डेटा प्रभावित हुआ है। हमें इसका खेद है।",
		since:       "यह %s को शुरू हुआ।",
		on:          "यह %s को हुआ।",
		between:     "यह %s और %s के बीच हुआ।",
		data:        "प्रभावित डेटा में आपकी यह जानकारी हो सकती है: %s।",
		unavailable: "आपका कुछ डेटा अनुपलब्ध हो सकता है।",
		fraud:       "कोई इस डेटा से आपको झूठे संदेश भेज सकता है, या आपका अथवा हमारा रूप धर सकता है।",
		wary:        "अनजान कॉल, संदेश और लिंक से सावधान रहें। अपना पासवर्ड, PIN या OTP किसी को न बताएँ।",
		headings:    [5]string{"क्या हुआ", "आप पर इसका क्या असर हो सकता है", "हम क्या कर रहे हैं", "आप क्या कर सकते हैं", "किससे संपर्क करें"},
		causes: map[Cause]string{
			Access:     "किसी ने बिना अनुमति हमारे सिस्टम तक पहुँच बना ली।",
			Disclosure: "हमारे पास रखा व्यक्तिगत डेटा गलती से उजागर हो गया।",
			Loss:       "हमारे पास रखा व्यक्तिगत डेटा खो गया या अनुपलब्ध हो गया।",
		},
		measures: map[Measure]string{
			Stopped:        "हमने उल्लंघन को रोक दिया है।",
			PasswordsReset: "हमने प्रभावित पासवर्ड रीसेट कर दिए हैं।",
			Investigating:  "हम जाँच कर रहे हैं कि यह कैसे हुआ।",
			Reported:       "हमने अधिकारियों को इसकी सूचना दे दी है।",
		},
		categories: map[string]string{
			"name": "नाम", "contact": "ईमेल पता या फ़ोन नंबर", "address": "डाक पता", "birth_date": "जन्म तिथि",
			"device": "डिवाइस और IP की जानकारी", "credential": "पासवर्ड या साइन-इन की जानकारी", "financial": "वित्तीय जानकारी", "government_id": "सरकारी पहचान पत्र की जानकारी",
			"health": "स्वास्थ्य संबंधी जानकारी", "free_text": "संदेश और नोट", "file": "फ़ाइलें", "other": "खाते की अन्य जानकारी",
		},
		consequences: map[string]string{
			"credential":    "कोई आपके खातों में साइन इन करने की कोशिश कर सकता है।",
			"financial":     "कोई भुगतान में धोखाधड़ी की कोशिश कर सकता है।",
			"government_id": "कोई आपके पहचान पत्र का दुरुपयोग कर सकता है।",
		},
		precautions: map[string]string{
			"credential":    "अपना पासवर्ड यहाँ और हर उस जगह बदलें जहाँ आप उसे इस्तेमाल करते हैं।",
			"financial":     "अपने बैंक और कार्ड के विवरण जाँचें, और कोई अनजान लेन-देन दिखे तो तुरंत बैंक को बताएँ।",
			"government_id": "अपनी क्रेडिट रिपोर्ट में देखें कि कोई ऐसा ऋण या खाता तो नहीं जो आपने नहीं खोला।",
		},
	},
	language.Bengali: {
		subject:     "ব্যক্তিগত তথ্য লঙ্ঘনের বিজ্ঞপ্তি",
		opening:     "একটি তথ্য লঙ্ঘনের ঘটনায় আপনার ব্যক্তিগত তথ্য প্রভাবিত হয়েছে, তাই আপনাকে জানাচ্ছি। আমরা দুঃখিত।",
		since:       "এটি %s তারিখে শুরু হয়।",
		on:          "এটি %s তারিখে ঘটেছে।",
		between:     "এটি %s থেকে %s তারিখের মধ্যে ঘটেছে।",
		data:        "প্রভাবিত তথ্যের মধ্যে আপনার এই তথ্য থাকতে পারে: %s।",
		unavailable: "আপনার কিছু তথ্য পাওয়া নাও যেতে পারে।",
		fraud:       "কেউ এই তথ্য দিয়ে আপনাকে ভুয়ো বার্তা পাঠাতে পারে, অথবা আপনার বা আমাদের পরিচয় নকল করতে পারে।",
		wary:        "অপ্রত্যাশিত ফোন, বার্তা ও লিঙ্ক থেকে সাবধান থাকুন। পাসওয়ার্ড, PIN বা OTP কাউকে জানাবেন না।",
		headings:    [5]string{"কী ঘটেছে", "আপনার উপর এর কী প্রভাব পড়তে পারে", "আমরা কী করছি", "আপনি কী করতে পারেন", "কার সঙ্গে যোগাযোগ করবেন"},
		causes: map[Cause]string{
			Access:     "কেউ অনুমতি ছাড়া আমাদের সিস্টেমে প্রবেশ করেছে।",
			Disclosure: "আমাদের কাছে থাকা ব্যক্তিগত তথ্য ভুলবশত প্রকাশ হয়ে গেছে।",
			Loss:       "আমাদের কাছে থাকা ব্যক্তিগত তথ্য হারিয়ে গেছে বা পাওয়া যাচ্ছে না।",
		},
		measures: map[Measure]string{
			Stopped:        "আমরা লঙ্ঘনটি বন্ধ করেছি।",
			PasswordsReset: "আমরা প্রভাবিত পাসওয়ার্ডগুলি রিসেট করেছি।",
			Investigating:  "এটি কীভাবে ঘটল আমরা তদন্ত করছি।",
			Reported:       "আমরা কর্তৃপক্ষকে বিষয়টি জানিয়েছি।",
		},
		categories: map[string]string{
			"name": "নাম", "contact": "ইমেল ঠিকানা বা ফোন নম্বর", "address": "ডাক ঠিকানা", "birth_date": "জন্মতারিখ",
			"device": "ডিভাইস ও IP-র তথ্য", "credential": "পাসওয়ার্ড বা সাইন-ইনের তথ্য", "financial": "আর্থিক তথ্য", "government_id": "সরকারি পরিচয়পত্রের তথ্য",
			"health": "স্বাস্থ্য সংক্রান্ত তথ্য", "free_text": "বার্তা ও নোট", "file": "ফাইল", "other": "অ্যাকাউন্টের অন্যান্য তথ্য",
		},
		consequences: map[string]string{
			"credential":    "কেউ আপনার অ্যাকাউন্টে সাইন ইন করার চেষ্টা করতে পারে।",
			"financial":     "কেউ পেমেন্ট জালিয়াতির চেষ্টা করতে পারে।",
			"government_id": "কেউ আপনার পরিচয়পত্রের অপব্যবহার করতে পারে।",
		},
		precautions: map[string]string{
			"credential":    "এখানে এবং অন্য যেখানে একই পাসওয়ার্ড ব্যবহার করেন, সেখানে তা বদলান।",
			"financial":     "ব্যাঙ্ক ও কার্ডের বিবরণী দেখুন, অচেনা লেনদেন থাকলে সঙ্গে সঙ্গে ব্যাঙ্ককে জানান।",
			"government_id": "আপনি খোলেননি এমন ঋণ বা অ্যাকাউন্ট আছে কি না, ক্রেডিট রিপোর্টে দেখুন।",
		},
	},
	language.Tamil: {
		subject:     "தனிப்பட்ட தரவு மீறல் குறித்த அறிவிப்பு",
		opening:     "ஒரு தரவு மீறலால் உங்கள் தனிப்பட்ட தரவு பாதிக்கப்பட்டுள்ளதால் இதை எழுதுகிறோம். இதற்கு வருந்துகிறோம்.",
		since:       "இது %s அன்று தொடங்கியது.",
		on:          "இது %s அன்று நடந்தது.",
		between:     "இது %s முதல் %s வரை நடந்தது.",
		data:        "பாதிக்கப்பட்ட தரவில் உங்களுடைய இந்த விவரங்கள் இருக்கலாம்: %s.",
		unavailable: "உங்கள் தரவில் சில கிடைக்காமல் போகலாம்.",
		fraud:       "இந்தத் தரவைக் கொண்டு யாராவது உங்களுக்குப் போலிச் செய்திகளை அனுப்பலாம், அல்லது உங்களைப் போலவோ எங்களைப் போலவோ ஆள்மாறாட்டம் செய்யலாம்.",
		wary:        "எதிர்பாராத அழைப்புகள், செய்திகள், இணைப்புகள் குறித்துக் கவனமாக இருங்கள். கடவுச்சொல், PIN அல்லது OTP-ஐ யாரிடமும் பகிர வேண்டாம்.",
		headings:    [5]string{"என்ன நடந்தது", "இதனால் உங்களுக்கு என்ன பாதிப்பு ஏற்படலாம்", "நாங்கள் என்ன செய்கிறோம்", "நீங்கள் என்ன செய்யலாம்", "யாரைத் தொடர்புகொள்வது"},
		causes: map[Cause]string{
			Access:     "யாரோ அனுமதியின்றி எங்கள் கணினி அமைப்புகளை அணுகியுள்ளனர்.",
			Disclosure: "எங்களிடம் உள்ள தனிப்பட்ட தரவு தவறுதலாக வெளியானது.",
			Loss:       "எங்களிடம் உள்ள தனிப்பட்ட தரவு இழக்கப்பட்டது அல்லது கிடைக்காமல் போனது.",
		},
		measures: map[Measure]string{
			Stopped:        "மீறலைத் தடுத்துவிட்டோம்.",
			PasswordsReset: "பாதிக்கப்பட்ட கடவுச்சொற்களை மீட்டமைத்துள்ளோம்.",
			Investigating:  "இது எப்படி நடந்தது என்று விசாரித்து வருகிறோம்.",
			Reported:       "அதிகாரிகளுக்குத் தெரிவித்துள்ளோம்.",
		},
		categories: map[string]string{
			"name": "பெயர்", "contact": "மின்னஞ்சல் முகவரி அல்லது தொலைபேசி எண்", "address": "அஞ்சல் முகவரி", "birth_date": "பிறந்த தேதி",
			"device": "சாதனம் மற்றும் IP விவரங்கள்", "credential": "கடவுச்சொல் அல்லது உள்நுழைவு விவரங்கள்", "financial": "நிதி விவரங்கள்", "government_id": "அரசு அடையாள ஆவண விவரங்கள்",
			"health": "உடல்நலத் தகவல்", "free_text": "செய்திகள் மற்றும் குறிப்புகள்", "file": "கோப்புகள்", "other": "பிற கணக்கு விவரங்கள்",
		},
		consequences: map[string]string{
			"credential":    "யாராவது உங்கள் கணக்குகளில் உள்நுழைய முயலலாம்.",
			"financial":     "யாராவது பண மோசடி செய்ய முயலலாம்.",
			"government_id": "யாராவது உங்கள் அடையாள ஆவணத்தைத் தவறாகப் பயன்படுத்தலாம்.",
		},
		precautions: map[string]string{
			"credential":    "இங்கும், அதே கடவுச்சொல்லைப் பயன்படுத்தும் மற்ற இடங்களிலும் அதை மாற்றுங்கள்.",
			"financial":     "வங்கி மற்றும் அட்டை அறிக்கைகளைச் சரிபாருங்கள்; தெரியாத பரிவர்த்தனை இருந்தால் உடனே வங்கிக்குத் தெரிவியுங்கள்.",
			"government_id": "நீங்கள் தொடங்காத கடன் அல்லது கணக்கு உள்ளதா என்று உங்கள் கடன் அறிக்கையில் பாருங்கள்.",
		},
	},
	language.Marathi: {
		subject:     "वैयक्तिक डेटा उल्लंघनाची सूचना",
		opening:     "एका डेटा उल्लंघनामुळे तुमच्या वैयक्तिक डेटावर परिणाम झाला आहे, म्हणून आम्ही हे कळवत आहोत. आम्ही दिलगीर आहोत.",
		since:       "हे %s रोजी सुरू झाले.",
		on:          "हे %s रोजी घडले.",
		between:     "हे %s ते %s दरम्यान घडले.",
		data:        "प्रभावित डेटामध्ये तुमची ही माहिती असू शकते: %s.",
		unavailable: "तुमचा काही डेटा अनुपलब्ध असू शकतो.",
		fraud:       "कोणीतरी हा डेटा वापरून तुम्हाला खोटे संदेश पाठवू शकते, किंवा तुम्ही अथवा आम्ही असल्याचे भासवू शकते.",
		wary:        "अनपेक्षित कॉल, संदेश आणि लिंकपासून सावध राहा. पासवर्ड, PIN किंवा OTP कोणालाही सांगू नका.",
		headings:    [5]string{"काय घडले", "याचा तुमच्यावर काय परिणाम होऊ शकतो", "आम्ही काय करत आहोत", "तुम्ही काय करू शकता", "कोणाशी संपर्क साधावा"},
		causes: map[Cause]string{
			Access:     "कोणीतरी परवानगीशिवाय आमच्या प्रणालीत प्रवेश मिळवला.",
			Disclosure: "आमच्याकडील वैयक्तिक डेटा चुकून उघड झाला.",
			Loss:       "आमच्याकडील वैयक्तिक डेटा हरवला किंवा अनुपलब्ध झाला.",
		},
		measures: map[Measure]string{
			Stopped:        "आम्ही उल्लंघन थांबवले आहे.",
			PasswordsReset: "आम्ही प्रभावित पासवर्ड रीसेट केले आहेत.",
			Investigating:  "हे कसे घडले याचा आम्ही तपास करत आहोत.",
			Reported:       "आम्ही अधिकाऱ्यांना याची माहिती दिली आहे.",
		},
		categories: map[string]string{
			"name": "नाव", "contact": "ईमेल पत्ता किंवा फोन नंबर", "address": "टपालाचा पत्ता", "birth_date": "जन्मतारीख",
			"device": "उपकरण आणि IP ची माहिती", "credential": "पासवर्ड किंवा साइन-इनची माहिती", "financial": "आर्थिक माहिती", "government_id": "सरकारी ओळखपत्राची माहिती",
			"health": "आरोग्यविषयक माहिती", "free_text": "संदेश आणि नोंदी", "file": "फाइल्स", "other": "खात्याची इतर माहिती",
		},
		consequences: map[string]string{
			"credential":    "कोणीतरी तुमच्या खात्यांमध्ये साइन इन करण्याचा प्रयत्न करू शकते.",
			"financial":     "कोणीतरी पेमेंट फसवणुकीचा प्रयत्न करू शकते.",
			"government_id": "कोणीतरी तुमच्या ओळखपत्राचा गैरवापर करू शकते.",
		},
		precautions: map[string]string{
			"credential":    "येथे आणि तोच पासवर्ड वापरत असलेल्या इतर सर्व ठिकाणी तो बदला.",
			"financial":     "बँक आणि कार्डाची विवरणपत्रे तपासा, आणि अनोळखी व्यवहार दिसल्यास लगेच बँकेला कळवा.",
			"government_id": "तुम्ही न उघडलेले कर्ज किंवा खाते आहे का ते तुमच्या क्रेडिट अहवालात पाहा.",
		},
	},
}
