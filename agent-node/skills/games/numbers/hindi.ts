/** The spellings of 0 to 99 in order, five numbers a line. Hindi has a word of its own for each. */
export const HINDI_NUMBERS: string[][] = `
शून्य सिफ़र shunya shoonya sunya sifar | एक ek ik aik | दो | तीन teen | चार char chaar
पाँच पाच panch paanch paach pach | छह छः छ छे छै chhah chah chhe che cheh chheh chhai chhey chey | सात saat | आठ aath ath aat | नौ nau nao
दस das dus | ग्यारह ग्यारा gyarah gyara giyarah igyarah | बारह बारा barah baarah baara bara | तेरह terah tehra | चौदह चौदा chaudah chauda chodah choda
पंद्रह पन्द्रह पंदरह pandrah pandarah pandhra | सोलह सोला solah sola | सत्रह सतरह satrah satarah | अठारह अट्ठारह atharah athrah | उन्नीस unnis unnees unees unis
बीस bis | इक्कीस ikkis ikkees ikis ekkis ekkees | बाईस bais baees baais bayis | तेईस teis teees teyis teish | चौबीस chaubis
पच्चीस pachchis | छब्बीस chhabbis | सत्ताईस sattais sattayis | अट्ठाईस अठाईस atthais atthayis | उनतीस उन्तीस untis unattis
तीस tis | इकतीस इकत्तीस iktis ikattis | बत्तीस battis | तैंतीस taintis tetis | चौंतीस chauntis chautis
पैंतीस paintis | छत्तीस chhattis | सैंतीस saintis | अड़तीस adtis artis | उनतालीस उन्तालीस उनचालीस untalis unchalis
चालीस chalis | इकतालीस iktalis | बयालीस बियालीस bayalis byalis biyalis | तैंतालीस taintalis tiralis | चौवालीस चवालीस चौंवालीस chauvalis chavalis chaualis
पैंतालीस paintalis | छियालीस छयालीस chhiyalis chhayalis chhyalis | सैंतालीस saintalis | अड़तालीस adtalis artalis | उनचास उन्चास unchas unanchas
पचास pachas | इक्यावन ikyavan | बावन bavan | तिरपन तिरेपन tirpan tirepan trepan | चौवन चौअन chauvan chauan
पचपन pachpan | छप्पन chhappan | सत्तावन sattavan | अट्ठावन अठावन atthavan | उनसठ unsath
साठ saath sath | इकसठ iksath | बासठ basath | तिरसठ तिरेसठ tirsath tiresath tresath | चौंसठ chaunsath chausath
पैंसठ painsath | छियासठ chhiyasath chhyasath | सड़सठ सरसठ sadsath sarsath | अड़सठ adsath arsath | उनहत्तर unhattar
सत्तर sattar | इकहत्तर ikhattar ikahattar | बहत्तर bahattar | तिहत्तर tihattar | चौहत्तर chauhattar
पचहत्तर pachhattar pachahattar pichhattar | छिहत्तर chhihattar chhiyattar | सतहत्तर sathattar satahattar | अठहत्तर athhattar athahattar | उन्यासी उनासी unyasi unasi
अस्सी assi assee asi | इक्यासी ikyasi | बयासी bayasi byasi biyasi | तिरासी tirasi | चौरासी chaurasi
पचासी pachasi pichasi | छियासी chhiyasi chhyasi | सत्तासी सतासी sattasi | अट्ठासी अठासी atthasi | नवासी navasi
नब्बे nabbe nabbey nabe | इक्यानवे ikyanve | बानवे banve bayanve | तिरानवे tiranve | चौरानवे chauranve
पचानवे पंचानवे pachanve panchanve pichanve | छियानवे chhiyanve chhyanve | सत्तानवे सतानवे sattanve | अट्ठानवे अठानवे atthanve | निन्यानवे ninyanve ninnanve`
  .trim()
  .split(/[|\n]/)
  .map((spellings) => spellings.trim().split(" "));

/** Below this length a folded spelling could as well be English: "this" would be "tees". */
const SHORTEST_FOLDED = 5;

/** One key for the many ways in which a long Hindi word is written, in either script. */
export function spellingKey(word: string): string {
  if (/\p{Script=Devanagari}/u.test(word)) {
    return word.replaceAll("ी", "ि").replaceAll("ई", "इ").replace(/नबे$/, "नवे");
  }
  const folded = word
    .replaceAll("w", "v")
    .replaceAll("ee", "i")
    .replaceAll("oo", "u")
    .replace(/au|ou/g, "o")
    .replace(/ai(?=n)/g, "e")
    .replace(/^ek/, "ik")
    .replace(/(?<=[bcdkpst])h+|(?<=a)h$/g, "")
    .replace(/(.)\1+/g, "$1")
    .replace(/na?[bv]ey?$/, "nve");
  return folded.length >= SHORTEST_FOLDED ? folded : word;
}
