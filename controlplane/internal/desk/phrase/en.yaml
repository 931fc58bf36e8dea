unchecked: The Hindi, Bengali, Tamil and Marathi pages have not been checked by a native speaker.
languages: Language
dpo: "Data protection contact: {1}"

form.title: Your personal data
form.intro: Ask {1} to show, correct or erase your personal data, name a nominee, or make a complaint. Write in your own words.
form.message: Your message
form.message_hint: Do not send passwords, or card or Aadhaar numbers.
form.language: Language for our reply
form.email: Email address
form.phone: Mobile number
form.contact_hint: Give an email address, a mobile number or both. If you have an account, use the details that are on it.
form.send: Send
form.period: We answer requests within {1} days, and complaints within {2} days.

fault.message: Please write a message of at most 10,000 characters.
fault.language: Please choose a language from the list.
fault.contact: Please give an email address or a mobile number.
fault.email: Please check the email address. It should look like name@example.com.
fault.phone: Please check the mobile number. It should have 10 digits, or begin with + and a country code.
fault.code: Please enter the digits of the code.
fault.correction: Please say which detail is wrong, and give the right one on one line.
fault.name: Please give the nominee's name on one line.
fault.rate_limited: There have been too many attempts. Please try again later.
fault.not_now: This cannot be done at present. Please write to us if you need help.
fault.unavailable: Something went wrong on our side. Please try again in a few minutes.

missing.title: This link does not work
missing.body: Please check that you have the whole link. The link of a closed request stops working after some time.

status.title: Your request
status.reference: Reference
status.received: Received
status.due: Answer due by
status.state: Status
status.keep: Keep the address of this page, and do not share it. Anyone who has it can read your messages.
stage.received: Received
stage.in_hand: Being looked at
stage.identity: Waiting for your code
stage.closed: Closed
status.closed: This request is closed. If you need anything else, please send a new one.
status.new: Send a new request

done.received: Thank you. We have received your message.
correction.waiting: We have your correction. Our team will check it before anything is changed.
nomination.done: Your nominee has been registered.
revocation.done: You now have no nominee.
done.resent: You have asked for a new code. Earlier codes no longer work.

thread.title: Messages
thread.you: You
thread.write: Write to us again

code.title: Confirm that it is you
code.intro: If the details match an account, a one-time code goes to the email address or mobile number on that account. Enter it here.
code.label: Code
code.check: Confirm
code.checking: We are checking your code. This page will refresh by itself.
code.refused: That code has not been accepted. It may be wrong or too old.
code.slow: If it is the right code, we may still be checking it. Please wait a minute.
code.look_again: Look again
code.spent: No more tries are left for this code.
code.resend: Send a new code
code.more: If you were sent more than one code, enter each of them.
code.verified: Your identity has been confirmed.

erasure.waiting: Your data is due to be erased on or after {1}. If you change your mind, write to us well before then.
erasure.done: The erasure is complete. Records that a law requires may have been kept.
access.done: A copy of your data has been sent to the address on your account.

correction.title: What should we correct?
correction.hint: Fill in only what is wrong, as it should be. We will then send a code to confirm it.
correction.send: Ask for this correction
correction.done: Your data has been corrected.
undone: We could not do this automatically. Our team will look at it.

nominee.title: Your nominee
nominee.intro: A nominee can use your rights over your data after your death, or if you cannot act for yourself. We ask for proof first.
nominee.replaces: A new nominee replaces any earlier one.
nominee.name: Nominee's name
nominee.contact_hint: Give the nominee's email address, mobile number or both.
nominee.register: Register this nominee
nominee.revoke: Revoke the nomination

mail.received.subject: We have received your message ({1})
mail.received.body: "{1} has received a message about personal data that gave this email address. Its reference is {2}. We will answer by {3}."
mail.received.grievance: "If it is a complaint, we may take until {1}."
mail.link: "You can follow it, and write to us again, at this private link. Do not share it:"
mail.not_you: If you did not write to us, you can ignore this mail.
mail.reply.subject: About your request ({1})
