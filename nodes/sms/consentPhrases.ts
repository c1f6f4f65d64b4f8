/**
 * How people opt out, by language. Everything is in lower case, without accents or apostrophes.
 * A clause is what stands between two punctuation marks.
 */
export interface Phrases {
	/** Opt out as a clause of their own, as in "No. STOP". */
	keywords: string[];
	/** Have everyday uses too, so they opt out only as the whole reply. */
	wholeReplies: string[];
	/** Patterns that opt out at the start of a clause. */
	requests: string[];
	/** Patterns for words that change nothing, before or after the rest. */
	courtesies: string[];
	/** Patterns that narrow the request before them, as in "do not text me at night". */
	limits: string[];
}

const TEXTS =
	'(?:text messages?|texts?|txts?|messages?|msgs?|sms(?:es|s)?|alerts?|reminders?|notifications?|spam|promos?|promotions?|adverts?|ads)';
const THESE_TEXTS = `(?:(?:all|any|more|of|further|the|these|this|dis|those|such|your|una) )*${TEXTS}`;
const LIST = `(?:(?:the|this|your|ur|una|all) )?(?:(?:sms|text|texting|mailing|contact|marketing|broadcast) )?(?:lists?|database|system|contacts|${TEXTS})`;
const I_WANT_TO = '(?:i (?:want|wish|need|would like) to|id like to|i wanna|i wan|i want make i)';

const ENGLISH_AND_PIDGIN: Phrases = {
	keywords: [
		'stop',
		'stopall',
		'unsubscribe',
		'unsub',
		'opt out',
		'optout',
		'stop it',
		'stop am',
		'remove me',
	],
	wholeReplies: ['cancel', 'end', 'quit', 'revoke', 'remove', 'unsuscribe'],
	requests: [
		`(?:stop|quit|cease) (?:texting|txting|messaging|contacting|spamming|disturbing|bothering|harassing)(?: me| us| this number|$)`,
		`(?:stop|quit|cease) (?:sending|to send|dey send) (?:(?:me|us) )?(?:${THESE_TEXTS}|(?:these|this|them)$)`,
		`(?:${I_WANT_TO} )?(?:stop|(?:end|cancel)(?= all| these| your)) ${THESE_TEXTS}(?= now| to m| to this| from| and| or| i | immediately|$)`,
		`(?:yes|${I_WANT_TO}) stop$|no stop (?:texting|messaging) me`,
		`i want (?:out of|off) ${LIST}`,
		`(?:do not|dont|never) (?:ever )?(?:text|txt|sms|message|msg|contact|disturb|bother) (?:me|us|this (?:number|phone|line))(?! (?:the|a|an|my)\\b)`,
		`(?:do not|dont|never) (?:ever )?(?:text|txt|sms|message) (?:again|any ?more)`,
		`(?:do not|dont|never) (?:ever )?send (?:(?:me|us) )?(?:${THESE_TEXTS}|(?:this |these |anything )?(?:again|any ?more))(?= again| any ?more| to (?:me|this)| ever|$)`,
		`(?:i|we) (?:do not|dont|no longer|no) (?:want|wish|wan) (?:to )?(?:(?:receive|get|see) )?${THESE_TEXTS}(?! to (?:stop|end)| late)`,
		`no more ${TEXTS}(?= from| to|$)`,
		`(?:${I_WANT_TO} |how (?:do|can) i |how to )(?:unsubscribe|be unsubscribed|opt out)(?: (?:from|of) ${LIST}|$)`,
		`${I_WANT_TO} stop (?:receiving|getting) ${THESE_TEXTS}`,
		`(?:unsubscribe (?:me|us|my number|this number)|opt (?:me|us) out|im opting out|i am opting out)(?: (?:from|of) ${LIST}|$)`,
		`(?:remove|delete|take|comot|commot) (?:me|us|(?:my|this) (?:phone )?(?:number|contact)) (?:from|off|off of|out of|for) ${LIST}`,
		'(?:remove|delete|lose|comot|commot) (?:my|this) (?:phone )?number$|take (?:my|this) number off$',
		'leave me alone$|take me off$|remove me from this$',
		'(?:please|pls|plz|abeg|kindly|i said|i say) stop$',
		`(?:make (?:una|you) )?no (?:dey )?(?:text|message|sms|disturb|worry) me(?= again| any ?more|$)`,
		`(?:make (?:una|you) )?no (?:dey )?send (?:me )?(?:${THESE_TEXTS}|am|(?:this|dis) thing)(?: give me)?(?= again| any ?more|$)`,
		'make (?:una|you) stop(?: am| (?:to|dey) (?:text|message|disturb) me|$)',
	],
	courtesies: [
		'please|pls|plz|kindly|hi|hello|hey|sorry|ok|okay|just|thanks|thank you|thx|sir|madam',
		'no thanks|no thank you|good (?:morning|afternoon|evening)|(?:can|could|will|would) (?:you|u)',
		'i (?:want|need) you to|abeg|i beg|biko|oga|chale|charley|o|oo|ooo|jare|joor',
	],
	limits: [
		'after|before|until|till|during|while|when|unless|if|except|between|twice|two times',
		'at (?:night|work|midnight|dawn|this (?:time|hour)|\\d)|(?:so|too|this) (?:late|early|often)',
		'on (?:weekends?|\\w+days?|whatsapp)|in (?:the|english|french)|for night|today|tonight|yet|back',
	],
};

const MESSAGES_FR =
	'(?:(?:de|des|les|ces|vos|tous|tes) )*(?:sms|messages?|textos?|pubs?|publicites?)';

const FRENCH: Phrases = {
	keywords: ['arret', 'desabonner', 'desabonnement', 'desinscrire', 'desinscription'],
	wholeReplies: ['arreter', 'arrete', 'arretez', 'arretez ca', 'annuler', 'fin'],
	requests: [
		`(?:arret|arrete[rz]?|cesse[rz]?|stoppe[rz]?) (?:de (?:m ?|nous )?envoyer |avec )?${MESSAGES_FR}`,
		'(?:arrete[rz]?|cesse[rz]?) de (?:m ?ecrire|me (?:contacter|deranger|harceler|texter))',
		`(?:ne )?m ?envo(?:yez|ie|yer) plus (?:jamais )?(?:${MESSAGES_FR}|rien|ca$)`,
		`(?:il )?(?:ne )?faut plus m ?(?:envoyer ${MESSAGES_FR}|ecrire)`,
		`(?:de )?ne plus (?:m ?envoyer ${MESSAGES_FR}|me contacter|m ?ecrire|recevoir ${MESSAGES_FR})`,
		'(?:ne )?(?:m ?ecri(?:vez|s)|me (?:contacte|derange)z?) plus(?! tard| tot| souvent)',
		`je (?:ne )?(?:veux|souhaite|desire) plus (?:recevoir |etre contactee?$)?(?:${MESSAGES_FR}|$)`,
		'(?:(?:je (?:veux|souhaite|voudrais|desire)|comment|de) )?me (?:desabonner|desinscrire)$',
		'(?:desabonnez|desinscrivez) moi$|je me (?:desabonne|desinscris)$',
		'(?:retire|supprime|enleve|efface)[rz]? (?:mon numero$|(?:moi|mon numero) de (?:votre|vos|la|cette) (?:listes?|fichiers?|base)(?! d ?attente))',
		'laissez moi tranquille$',
	],
	courtesies: ['svp|stp|s ?il (?:vous|te) plait|merci|non merci|bonjour|bonsoir|veuillez|pardon'],
	limits: ['apres|avant|pendant|sauf|la nuit|le (?:soir|matin|dimanche|week ?end)|si tard'],
};

const MESSAGES_ES =
	'(?:(?:mas|los|sus|tus|estos|esos|ningun) )*(?:mensajes?|sms|textos?|publicidad|promociones)';

const SPANISH: Phrases = {
	keywords: ['baja', 'desuscribir', 'desuscribirme', 'no mas mensajes'],
	wholeReplies: ['alto', 'cancelar', 'basta', 'basta ya', 'detener', 'salir', 'de baja'],
	requests: [
		`(?:(?:quiero|quisiera|deseo|solicito) (?:la baja|(?:darme|que me den) de baja|desuscribirme)|(?:darme|dar|denme|deme|dame|dadme|me doy) de baja)(?: de (?:${MESSAGES_ES}|(?:la|su|esta) lista)|$)`,
		`(?:ya )?no (?:me )?(?:envie[ns]?|mande[ns]?) (?:${MESSAGES_ES}|(?:nada )?mas$)`,
		'(?:ya )?no me (?:escriba[ns]?|contacte[ns]?|moleste[ns]?)(?: mas(?! tarde)| nunca| de nuevo|$)',
		'no (?:me vuelva[ns]? a (?:escribir|contactar)|vuelva[ns]? a (?:escribirme|contactarme))',
		`(?:deje[n]?|deja|paren?) de (?:(?:enviar|mandar)(?:me)? ${MESSAGES_ES}|escribirme|molestar(?:me)?|contactarme)`,
		`(?:ya )?no (?:quiero|deseo) (?:recibir )?${MESSAGES_ES}`,
		'(?:(?:quite|elimine|borre|saque)n?me|(?:quita|elimina|borra|saca)me) de (?:la|su|tu|esta) (?:lista|base)(?! de espera)',
		'(?:elimine|borre|quite)n? mi numero(?: de (?:la|su) (?:lista|base)|$)',
		'cancelar (?:la |mi )?suscripcion$',
	],
	courtesies: ['por favor|porfa|gracias|no gracias|hola|buenos dias|buenas(?: tardes| noches)?'],
	limits: ['despues|antes|hasta|durante|de noche|por la|tan (?:tarde|temprano)|los domingos|hoy'],
};

const MESSAGES_PT =
	'(?:(?:mais|as|essas|estas|suas|vossas|esses|estes) )*(?:mensage(?:m|ns)|sms|msgs?|propagandas?|publicidade)';

const PORTUGUESE: Phrases = {
	keywords: ['sair', 'parar', 'descadastrar', 'descadastro'],
	wholeReplies: ['pare', 'parem', 'remover'],
	requests: [
		`(?:pare|parem|para|parar|deixem?) de (?:me )?(?:(?:enviar|mandar)(?: me)? ${MESSAGES_PT}|(?:enviar|mandar)$|incomodar|contactar|perturbar)`,
		`nao (?:me )?(?:enviem?|mandem?|enviar|mandar) ${MESSAGES_PT}`,
		`(?:quero )?cancelar (?:o )?(?:recebimento|envio) d(?:e|as|os) ${MESSAGES_PT}`,
		'nao me (?:contac?tem?|escrevam?|incomodem?|perturbem?|mandem?|enviem?) mais(?: nada)?$',
		`(?:eu )?n(?:ao)? (?:quero|desejo) (?:mais )?(?:receber )?${MESSAGES_PT}`,
		'(?:eu )?nao (?:quero|desejo) (?:mais receber|receber mais)$',
		'(?:eu )?quero (?:me descadastrar|ser descadastrad[oa]|sair d(?:a|essa|esta) lista(?! de espera))|me descadastrem?$',
		'(?:me (?:tire|tira|remova|exclua|retire)m?|(?:tire|tira|remova|exclua|retire)m? (?:me|(?:o )?meu numero)) d(?:a|essa|esta) (?:sua |vossa )?lista(?! de espera)',
		'(?:remova|exclua|apague)m? (?:o )?meu numero$',
	],
	courtesies: ['obrigad[oa]|nao obrigad[oa]|ola|oi|bom dia|boa (?:tarde|noite)|pfv|favor'],
	limits: [
		'depois|antes|ate|a noite|de (?:noite|madrugada)|tao (?:tarde|cedo)|hoje',
		'de (?:audio|voz)|(?:para|pra) (?:[ao] )?(?:minha|meu)(?! (?:numero|celular|telefone|telemovel))',
	],
};

const ASKING_ZH =
	'(?:请|請|麻烦|麻煩|你好|您好|你们|你們|以后|以後|帮我|幫我|给我|給我|我要|我想|申请|烦死了)*';
const MESSAGES_ZH =
	'(?:你们的?|你們的?|这些|這些|这种|這種|此类|此|该|本|所有|任何|垃圾|营销)*(?:短信|简讯|簡訊|短訊|信息|訊息|消息|通知|广告|廣告)';
const END_ZH = '(?:了|吧|啊|啦|呀|哦|好吗|好嗎|谢谢|謝謝)*$';
const SEND_ZH = '(?:给我|給我)?(?:发送?|發送?|傳)';
const DO_NOT_ZH = '(?:不要|别|別|勿|不用|不许)';

/** Without spaces, a word also starts longer ones (退订金, a deposit), so each runs to the clause's end. */
const CHINESE: Phrases = {
	keywords: ['退订', '退訂', '取消订阅', '取消訂閱'],
	wholeReplies: ['td', '拒收', '请拒收', '我要拒收'],
	requests: [
		`(?:(?:td|t|n|r) ?)?(?:怎么|如何)?(?:退订|退訂|取消订阅|取消訂閱)+(?:${MESSAGES_ZH})?(?: ?td)?`,
		`(?:拒收|停止(?:${SEND_ZH})?|停发)${MESSAGES_ZH}|停止(?:发送|發送)`,
		'取消(?:短信|简讯|簡訊)(?:通知|提醒)?|把我的(?:手机)?号码?删(?:除|掉)',
		`${DO_NOT_ZH}再?${SEND_ZH}${MESSAGES_ZH}(?:给我|給我|过来)?`,
		`${DO_NOT_ZH}再${SEND_ZH}(?:给我|給我)?|(?:不要|别|別)${SEND_ZH}了`,
		`${DO_NOT_ZH}(?:再(?:联系|聯繫|聯絡)|再?(?:骚扰|騷擾|打扰|打擾))我?`,
		`我?不(?:想|要|需要)再?(?:收到?|接收)${MESSAGES_ZH}`,
	].map((request) => `${ASKING_ZH}(?:${request})${END_ZH}`),
	courtesies: ['你好|您好|谢谢|謝謝|请|請|麻烦|好的'],
	limits: [],
};

export const LANGUAGES = [ENGLISH_AND_PIDGIN, FRENCH, SPANISH, PORTUGUESE, CHINESE];

/** Opt out at the start of a reply whatever follows, unless it is one of the everyday uses. */
export const OPENERS = ['stop', 'stopall', 'unsubscribe', 'opt out', 'optout'];

/** What follows an opener when it is about a visit, or about something other than our texts. */
export const EVERYDAY_USES = [
	'(?:by|over|off|round|around|past|near|here|there|and|for|in|on|at)(?! (?:once|all|good|ever|this number|my (?:number|phone)|never|dont|do not|leave me|remove)\\b)',
	`(?:the|my|our|your|his|her|their|that|a|of|from)(?! (?:\\w+ ){0,2}(?:${TEXTS}|list|number|nonsense|rubbish|texting|messaging|sending)\\b)(?= )`,
	'(?:sending|delivering) (?:(?:me|us|the|my|our) )*(?:goods|parcels?|packages?|money|food|orders?|bus|driver|child|children|kids|son|daughter)',
	'(?!sending|texting|txting|messaging|contacting|spamming|disturbing|bothering|harassing|calling|writing|annoying|worrying me|pestering|fucking|everything)\\w{2,}ing',
	'(?:medications?|medicines?|meds|tablets|pills|drugs|antibiotics|insulin|treatment|small)',
	'payments?|orders?|delivery|cheques?|loss|signs?|lights?|work|watch|is|was|number \\d|tomorrow|later|le|la|au|chez',
];

/** Turns "stop by tomorrow" from an invitation into a deadline. */
export const THREAT = '\\b(?:or|else|otherwise) (?:\\w+ ){0,3}(?:report|sue|block)\\b';

/** After these a new request can start with no punctuation before it. */
export const JOINERS = 'please|pls|plz|kindly|abeg|so|and|but|wrong number|svp|et|por favor|y';

export const OPT_IN_WORDS = ['start', 'unstop', 'subscribe', 'resubscribe', 'opt in', 'optin'];
