/** A riddle and its answers. */
export interface Riddle {
  /** 1 describes a familiar thing. 2 needs a leap. */
  level: number;
  text: string;
  /** Also its id, so no two riddles share one. */
  answer: string;
  /** Other answers that are right, with the Hindi in both scripts. */
  others: string[];
}

/** A riddle a line: the answers, then the text. */
function riddles(level: number, lines: string): Riddle[] {
  return lines
    .trim()
    .split("\n")
    .map((line) => {
      const [answers = "", text = ""] = line.split(" | ");
      const [answer = "", ...others] = answers.split(", ");
      return { level, text, answer, others };
    });
}

const FAMILIAR = `
elephant, haathi, hathi, हाथी | I am huge and grey, and I take a shower with my own nose. Who am I?
banana, kela, केला | I am long and bendy, and you peel off my yellow coat to eat me. What am I?
cat, kitten, kitty, billi, बिल्ली | I have whiskers, I nap in the sunshine, and I purr when I am happy. Who am I?
dog, puppy, doggy, doggie, kutta, कुत्ता | I wag my tail when you come home, and I bark at the doorbell. Who am I?
cow, buffalo, gaay, gai, गाय | I munch grass all day, I give you milk, and I say moo. Who am I?
sun, sunshine, suraj, sooraj, सूरज | I climb the sky each morning and make the whole day warm and bright. What am I?
moon, chand, chaand, chanda, चाँद, चंदा | I glow in the night sky, round as a plate or thin as a smile. What am I?
fish, goldfish, machli, machhli, मछली | I wear shiny scales, I swim all day, and I never need a towel. Who am I?
frog, toad, mendak, mendhak, मेंढक | I was a tadpole once, and now I hop around the pond and croak. Who am I?
umbrella, chhata, chata, chhatri, छाता, छतरी | I open over your head on a rainy day, and get wet so that you stay dry. What am I?
rainbow, indradhanush, इंद्रधनुष | I am a bridge of seven colours that bends across the sky. What am I?
monkey, ape, chimpanzee, langur, bandar, बंदर | I swing through the trees with my long tail and snatch your fruit. Who am I?
rabbit, bunny, hare, khargosh, खरगोश | My ears are long, my tail is fluffy, and I hop off with your carrots. Who am I?
bee, honeybee, bumblebee, madhumakkhi, मधुमक्खी | I buzz from flower to flower in my stripes, making something sweet. Who am I?
ball, football, basketball, gend, गेंद | I am round, and the harder you throw me down, the higher I bounce. What am I?
shoe, boot, sandal, slipper, sneaker, joota, joote, chappal, जूता, जूते, चप्पल | My twin and I wait by the door, ready to take your feet for a walk. What am I?
train, railway, engine, rail, railgaadi, रेल, रेलगाड़ी, ट्रेन | I pull my carriages along the tracks and whistle at the station. What am I?
ice cream, kulfi, आइसक्रीम, कुल्फ़ी | I am cold and sweet and sit in a cone. Lick me before I drip! What am I?
toothbrush, brush, ब्रश | I wear a blob of paste and scrub your smile, morning and night. What am I?
butterfly, moth, titli, तितली | I fell asleep as a caterpillar and woke up with painted wings. Who am I?
peacock, mor, मोर | I am a blue bird who opens a great fan of feathers to dance in the rain. Who am I?
kite, patang, पतंग | I am paper and sticks, and I dance on the wind while you hold my string. What am I?`;

const TRICKY = `
shadow, parchai, parchhai, chhaya, परछाई, छाया | I lie at your feet and copy your moves, but switch off the light and I am gone. What am I?
clock, watch, ghadi, ghari, घड़ी | My hands go round my face all day, and everyone asks me if they are late. What am I?
echo, goonj, गूँज | Shout into a cave and I shout back, though I never speak first. What am I?
mirror, reflection, aaina, aina, sheesha, आईना, शीशा | I hang on the wall, and when you raise your right hand, I raise my left. What am I?
pencil, पेंसिल | I am wood with a grey heart, and each time you sharpen me I shrink. What am I?
eraser, rubber, रबर, रबड़ | I eat your spelling mistakes and leave only crumbs on the page. What am I?
candle, mombatti, मोमबत्ती | I wear a flame for a hat and cry wax tears at your birthday. What am I?
onion, pyaz, pyaaz, kanda, प्याज़ | I wear coat upon coat in the kitchen, and the cook who cuts me cries. What am I?
ice, snow, barf, baraf, बर्फ़ | I am water that you can pick up, until your warm hand lets me escape. What am I?
cloud, badal, baadal, बादल | I am a floating flock of wool, and when I turn grey you run indoors. What am I?
wind, air, breeze, hawa, हवा | I push boats and steal hats, yet nobody has ever seen me. What am I?
book, novel, storybook, kitab, kitaab, किताब | I have a spine but no bones, and I tell stories without a sound. What am I?
key, chabi, chaabi, चाबी | I sleep in your pocket, and one twist of my little teeth lets you into the house. What am I?
snail, tortoise, turtle, ghongha, kachhua, घोंघा, कछुआ | I travel very slowly, but I am always at home, because I carry it along. Who am I?
spider, makdi, makri, मकड़ी | I weave a net without a needle and wait for my dinner to fly in. Who am I?
map, globe, atlas, naksha, नक्शा | I hold whole oceans and stay dry, and your finger can cross my mountains. What am I?
balloon, bubble, gubbara, गुब्बारा | I grow fat on your breath, and one sharp poke is the end of me. What am I?
soap, sabun, saabun, साबुन | I am slippery, and every bath makes you cleaner and me thinner. What am I?
seed, bean, acorn, beej, बीज | Bury me and give me a drink, and I wake up as a tree. What am I?
magnet, chumbak, चुंबक | I have no glue and no fingers, yet nails and pins cling to me. What am I?
dream, sapna, सपना | I am a film that plays only while you sleep, with a single seat. What am I?
comb, hairbrush, kanghi, कंघी | My row of teeth goes through your hair each morning and never takes a bite. What am I?`;

export const RIDDLES: Riddle[] = [...riddles(1, FAMILIAR), ...riddles(2, TRICKY)];
