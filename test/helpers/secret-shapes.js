// Made-up secrets in the shapes that people paste. They are drawn when a test runs, so this repository holds none.
import {Buffer} from 'node:buffer';
import {createHash} from 'node:crypto';

const digits = '0123456789';
const lower = 'abcdefghijklmnopqrstuvwxyz';
const upper = lower.toUpperCase();
const base62 = digits + lower + upper;

/** Each shape is a text with `#` where its secret goes, and the secret. One seed always gives the same ones. */
export function secretShapes(seed) {
	let draws = 0;
	const from = alphabet => length => {
		const bytes = createHash('shake256', {outputLength: length}).update(`${seed} ${draws++}`).digest();
		return [...bytes].map(byte => alphabet[byte % alphabet.length]).join('');
	};

	const plain = from(base62);
	const hex = from('0123456789abcdef');
	const number = from(digits);
	const capitals = from(upper + digits);
	const small = from(lower + digits);
	const url = from(`${base62}-_`);
	const base64 = from(`${base62}+/`);
	const symbols = from(`${base62}!@$%^&*()`);
	const uuid = () => [8, 4, 4, 4, 12].map(length => hex(length)).join('-');
	const encoded = value => Buffer.from(JSON.stringify(value)).toString('base64url');

	const tokens = {
		'1Password': `ops_ey${plain(150)}fQ`,
		age: `AGE-SECRET-KEY-1${capitals(58)}`,
		Airtable: `pat${plain(14)}.${hex(64)}`,
		Anthropic: `sk-ant-oat01-${url(93)}AA`,
		Atlassian: `ATATT3x${url(170)}=${capitals(8)}`,
		AWS: `AKIA${capitals(16)}`,
		Azure: `${plain(3)}8Q~${url(34)}`,
		Brevo: `xkeysib-${hex(64)}-${plain(16)}`,
		Databricks: `dapi${hex(32)}`,
		DeepSeek: `sk-${hex(32)}`,
		DigitalOcean: `dop_v1_${hex(64)}`,
		Discord: `M${plain(25)}.${url(6)}.${url(38)}`,
		Docker: `dckr_pat_${url(27)}`,
		Doppler: `dp.st.prd.${plain(43)}`,
		Figma: `figd_${url(40)}`,
		Fly: `fm2_${base64(120)}`,
		GitHub: `gho_${plain(36)}`,
		GitLab: `glrt-${url(20)}`,
		'Google key': `AIza${url(35)}`,
		'Google client': `GOCSPX-${url(28)}`,
		'Google access': `ya29.a0${url(100)}`,
		'Google refresh': `1//0${url(100)}`,
		Grafana: `glsa_${plain(32)}_${hex(8)}`,
		Groq: `gsk_${plain(52)}`,
		'Hugging Face': `hf_${from(lower + upper)(34)}`,
		JWT: `${encoded({alg: 'HS256', typ: 'JWT'})}.${encoded({role: 'service'})}.${url(43)}`,
		Mailchimp: `${hex(32)}-us14`,
		Mailgun: `key-${hex(32)}`,
		Netlify: `nfp_${plain(36)}`,
		'New Relic': `NRAK-${capitals(27)}`,
		Notion: `secret_${plain(43)}`,
		npm: `npm_${plain(36)}`,
		OpenAI: `sk-proj-${url(120)}`,
		PlanetScale: `pscale_tkn_${url(43)}`,
		Postman: `PMAK-${hex(24)}-${hex(34)}`,
		PyPI: `pypi-${url(90)}`,
		Replicate: `r8_${plain(37)}`,
		Resend: `re_${plain(8)}_${plain(24)}`,
		RubyGems: `rubygems_${hex(48)}`,
		SendGrid: `SG.${url(22)}.${url(43)}`,
		Sentry: `sntrys_${base64(120)}`,
		Slack: `xoxp-${number(12)}-${number(12)}-${hex(32)}`,
		Square: `sq0csp-${url(43)}`,
		Stripe: `sk_test_${plain(24)}`,
		'Stripe webhook': `whsec_${plain(32)}`,
		Supabase: `sbp_${hex(40)}`,
		Tailscale: `tskey-auth-${plain(12)}-${plain(32)}`,
		Telegram: `${number(10)}:AA${url(33)}`,
		Terraform: `${plain(14)}.atlasv1.${plain(67)}`,
		Twilio: `SK${hex(32)}`,
		Vault: `hvs.${url(90)}`,
		xAI: `xai-${plain(80)}`,
		'an unknown vendor': `acme_live_${plain(40)}`,
	};
	const placed = [
		['DB_PASSWORD=#', plain(18)],
		['DB_PASS=#', `${plain(4)}${symbols(12)}`],
		['PGPASSWORD=# psql', plain(14)],
		['export API_KEY=#', hex(32)],
		['export HEROKU_API_KEY="#"', uuid()],
		['SECRET_KEY_BASE=#', hex(128)],
		['APP_KEY=base64:#', `${base64(43)}=`],
		['$env:CLOUDFLARE_API_TOKEN = "#"', url(40)],
		['ENV SERVICE_TOKEN #', small(32)],
		['client_secret: #', plain(32)],
		['  - name: SIGNING_SECRET\n    value: #', plain(24)],
		['spring.datasource.password=#', plain(16)],
		['const apiKey: string = \'#\';', plain(32)],
		['token := "#"', hex(40)],
		['SECRET_KEY = \'#\'', symbols(50)],
		['$config[\'auth_token\'] => \'#\',', hex(32)],
		['headers.set("X-Auth-Token", "#")', plain(28)],
		['{"refreshToken":"#","expires":3600}', url(64)],
		[String.raw`{\"password\": \"#\"}`, plain(20)],
		['<password>#</password>', plain(16)],
		['AccountName=shop;AccountKey=#;EndpointSuffix=core', `${base64(86)}==`],
		['Server=db;User Id=sa;Password=#;', plain(16)],
		['aws configure set aws_secret_access_key #', base64(40)],
		['mysql --password=#', plain(16)],
		['mysql -u root -p# shop', plain(16)],
		['deploy --api-token # --force', plain(24)],
		['docker login -u ci -p # registry.test', plain(20)],
		['curl -u admin:# https://ci.test', plain(16)],
		['x-api-key: #', plain(32)],
		['PRIVATE-TOKEN: #', url(20)],
		['Authorization: Bearer #', url(48)],
		['Authorization: Basic #', Buffer.from(`deploy:${plain(16)}`).toString('base64')],
		['Cookie: theme=dark; sessionid=#', small(32)],
		['https://api.test/v1?access_token=#&page=2', plain(32)],
		['https://maps.test/tile?z=3&key=#', hex(32)],
		['https://files.test/a?sv=2024&sig=#', `${plain(43)}%3D`],
		['https://discord.com/api/webhooks/118273645509182736/#', url(68)],
		['mongodb+srv://app:#@cluster0.db.test/shop', plain(16)],
		['https://#@git.test/team/shop.git', hex(40)],
		['machine git.test login ci password #', plain(24)],
		['The password is #.', plain(20)],
	];
	return [
		...Object.entries(tokens).map(([name, secret]) => ({name, text: `Use ${secret} for now`, secret})),
		...placed.map(([name, secret]) => ({name, text: name.replace('#', () => secret), secret})),
	];
}
