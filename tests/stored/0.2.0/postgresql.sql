SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.answers (
    key_hash bytea NOT NULL,
    fingerprint bytea NOT NULL,
    created boolean NOT NULL,
    document text NOT NULL,
    kept_at bigint NOT NULL,
    auction integer
);
CREATE TABLE public.auctioneer_tokens (
    token_hash bytea NOT NULL,
    auctioneer integer NOT NULL
);
CREATE TABLE public.auctioneers (
    number integer NOT NULL,
    name text NOT NULL
);
CREATE SEQUENCE public.auctioneers_number_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.auctioneers_number_seq OWNED BY public.auctioneers.number;
CREATE TABLE public.auctions (
    number integer NOT NULL,
    id text NOT NULL,
    auctioneer integer NOT NULL,
    title text NOT NULL,
    terms_size integer NOT NULL,
    state text NOT NULL,
    created_at bigint NOT NULL,
    closes_at bigint,
    bidders integer NOT NULL,
    token_replacements bigint NOT NULL,
    arrivals bigint NOT NULL,
    standing integer NOT NULL,
    last_placed_at bigint NOT NULL,
    staged_from bigint NOT NULL,
    staged_to bigint NOT NULL,
    attempts integer NOT NULL,
    retry_at bigint NOT NULL,
    stage text,
    percent integer,
    failure text,
    opens_at bigint,
    revision integer DEFAULT 0 NOT NULL,
    removed integer DEFAULT 0 NOT NULL,
    folded integer DEFAULT 0 NOT NULL,
    offers integer DEFAULT 0 NOT NULL,
    closing_since bigint,
    fallback boolean DEFAULT false NOT NULL
);
CREATE SEQUENCE public.auctions_number_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.auctions_number_seq OWNED BY public.auctions.number;
CREATE TABLE public.bidder_names (
    auction integer NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    bidder bigint NOT NULL
);
CREATE TABLE public.bidders (
    number bigint NOT NULL,
    auction integer NOT NULL,
    id text NOT NULL,
    name text NOT NULL,
    token_hash bytea,
    token_serial bigint NOT NULL,
    swapped boolean NOT NULL,
    token_replacements bigint NOT NULL,
    email text,
    removal text
);
CREATE TABLE public.bids (
    number bigint NOT NULL,
    bidder bigint NOT NULL,
    token_serial bigint,
    id bytea,
    placed_at bigint NOT NULL,
    ask bytea,
    value bigint,
    salt bytea,
    receipt bytea,
    earlier integer
);
CREATE TABLE public.claims (
    scope integer NOT NULL,
    number integer NOT NULL,
    fence bigint NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.events (
    auction integer NOT NULL,
    number integer NOT NULL,
    type text NOT NULL,
    at bigint NOT NULL,
    first_bidder bigint,
    last_bidder bigint,
    details text NOT NULL
);
CREATE TABLE public.folded_names (
    auction integer NOT NULL,
    fold bigint NOT NULL,
    bidder bigint NOT NULL
);
CREATE TABLE public.import_progress (
    key_hash bytea NOT NULL,
    stage text NOT NULL,
    percent integer,
    at bigint NOT NULL
);
CREATE TABLE public.mailings (
    number bigint NOT NULL,
    auction integer NOT NULL,
    kind text NOT NULL,
    first_bidder bigint NOT NULL,
    last_bidder bigint,
    due_at bigint NOT NULL
);
CREATE SEQUENCE public.mailings_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.mailings_number_seq OWNED BY public.mailings.number;
CREATE TABLE public.mails (
    bidder bigint NOT NULL,
    kind text NOT NULL,
    auction integer NOT NULL,
    address text NOT NULL,
    token_serial bigint NOT NULL,
    created_at bigint NOT NULL,
    attempts integer NOT NULL,
    due_at bigint,
    sent_at bigint,
    failure text
);
CREATE TABLE public.notice_hashes (
    auction integer NOT NULL,
    part integer NOT NULL,
    hashes bytea NOT NULL
);
CREATE TABLE public.proofs (
    auction integer NOT NULL,
    asked_at bigint NOT NULL,
    attempts integer NOT NULL,
    leased_until bigint NOT NULL,
    upper_bound text,
    document text
);
CREATE TABLE public.removed_bids (
    auction integer NOT NULL,
    number bigint NOT NULL,
    receipt bytea NOT NULL,
    reason text NOT NULL
);
CREATE TABLE public.replaced_tokens (
    token_hash bytea NOT NULL,
    auction integer NOT NULL
);
CREATE TABLE public.results (
    auction integer NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.signing_keys (
    public_key bytea NOT NULL,
    private_key bytea,
    created_at bigint NOT NULL
);
CREATE TABLE public.terms (
    auction integer NOT NULL,
    document text NOT NULL,
    coordinates text
);
CREATE TABLE public.verdict_blocks (
    number bigint NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.webhook_deliveries (
    number bigint NOT NULL,
    id text NOT NULL,
    webhook text NOT NULL,
    auction integer,
    body text NOT NULL,
    created_at bigint NOT NULL,
    attempts integer NOT NULL,
    due_at bigint,
    delivered_at bigint,
    failure text
);
CREATE SEQUENCE public.webhook_deliveries_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.webhook_deliveries_number_seq OWNED BY public.webhook_deliveries.number;
CREATE TABLE public.webhooks (
    id text NOT NULL,
    auctioneer integer NOT NULL,
    url text NOT NULL,
    secret text NOT NULL,
    created_at bigint NOT NULL,
    enabled boolean NOT NULL
);
ALTER TABLE ONLY public.auctioneers ALTER COLUMN number SET DEFAULT nextval('public.auctioneers_number_seq'::regclass);
ALTER TABLE ONLY public.auctions ALTER COLUMN number SET DEFAULT nextval('public.auctions_number_seq'::regclass);
ALTER TABLE ONLY public.mailings ALTER COLUMN number SET DEFAULT nextval('public.mailings_number_seq'::regclass);
ALTER TABLE ONLY public.webhook_deliveries ALTER COLUMN number SET DEFAULT nextval('public.webhook_deliveries_number_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('0005');
INSERT INTO public.answers VALUES ('\xcc09cd296d8e32a1f5fdaed5ae0b5d1001fb52f6832afe76d079cefe8afca3c5', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"row":68719476736}', 1797877041841811, 1);
INSERT INTO public.answers VALUES ('\xb1a0460d7a839144852518c772ab53afdcf2682531e48225dd5fff58d5ed1dac', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"row":137438953472}', 1797877042176961, 2);
INSERT INTO public.answers VALUES ('\xffe14239627ec79fa28c27f428af82db82e5b16bf73e2f1fcf7a5094a86fdc3f', '\x1bdd96d93e7d0e5848a41a281f237d4b23ec97f8879f9367cdb549ed1836ce17', true, '{"row":206158430208}', 1797877042404081, 3);
INSERT INTO public.answers VALUES ('\xc81eb81f73e7cba3882395f368212e01f8c37782a975d639c6f6721405a24e72', '\x8c8d47f8db1098574b292332c4f59f746d1bc9c2c97e84a75df05bc4261e28d4', true, '{"row":343597383680}', 1797877054716610, 5);
INSERT INTO public.auctioneer_tokens VALUES ('\x4307a93233e148b511ea4afdd32ae6d173b551c8269bfc1554f93ccc87a9999d', 1);
INSERT INTO public.auctioneer_tokens VALUES ('\xc7dbac51e7846f0b1881ed32553f2b661da44ebe141324f92284039f3eddbdfb', 3);
INSERT INTO public.auctioneers VALUES (1, 'keeper');
INSERT INTO public.auctioneers VALUES (2, 'default');
INSERT INTO public.auctioneers VALUES (3, 'later');
INSERT INTO public.auctions VALUES (6, 'be1f1e899de719601860a3cf', 3, 'Test', 331, 'closed', 1797877055028064, NULL, 3, 0, 3, 3, 1797877055115474, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 0, 0, 0, 1797877055620398, false);
INSERT INTO public.auctions VALUES (1, '5ba072580916913a9e03dcf3', 1, 'Test', 328, 'closed', 1797877041358213, NULL, 3, 1, 5, 2, 1797877042075359, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 0, 2, 0, 1797877042740155, false);
INSERT INTO public.auctions VALUES (4, '53d5262805cfe7cd7a308ac7', 1, 'Example', 526, 'closed', 1797877042625827, NULL, 4, 0, 4, 4, 1797877042665195, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 0, 0, 0, 1797877042987704, false);
INSERT INTO public.auctions VALUES (2, 'd7165b99da3bec74ab25241b', 1, 'Test', 328, 'open', 1797877041561114, NULL, 3, 1, 5, 2, 1797877042313150, 0, 0, 0, 0, NULL, NULL, NULL, NULL, 0, 0, 2, 0, NULL, false);
INSERT INTO public.auctions VALUES (3, 'a4b9faaeec2d670bc63ae392', 1, 'Test', 328, 'cancelled', 1797877041679100, NULL, 3, 1, 5, 2, 1797877042520444, 0, 0, 0, 0, NULL, NULL, NULL, NULL, 0, 0, 2, 0, NULL, false);
INSERT INTO public.auctions VALUES (7, 'ad3b727febaf74c42dfa6997', 3, 'Test', 358, 'draft', 1797877055179033, NULL, 1, 0, 0, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, 3818448000000000, 0, 0, 0, 0, NULL, false);
INSERT INTO public.auctions VALUES (5, '48a8a07d8b1c4a9635d4ed97', 3, 'Test', 352, 'closed', 1797877054485932, NULL, 3, 0, 4, 2, 1797877054953268, 0, 0, 1, 0, NULL, NULL, NULL, NULL, 0, 1, 2, 3, 1797877055296466, false);
INSERT INTO public.bidder_names VALUES (1, 'x', 68719476736);
INSERT INTO public.bidder_names VALUES (1, 'y', 68719476737);
INSERT INTO public.bidder_names VALUES (2, 'x', 137438953472);
INSERT INTO public.bidder_names VALUES (2, 'y', 137438953473);
INSERT INTO public.bidder_names VALUES (3, 'x', 206158430208);
INSERT INTO public.bidder_names VALUES (3, 'y', 206158430209);
INSERT INTO public.bidder_names VALUES (1, 'i', 68719476738);
INSERT INTO public.bidder_names VALUES (2, 'i', 137438953474);
INSERT INTO public.bidder_names VALUES (3, 'i', 206158430210);
INSERT INTO public.bidder_names VALUES (4, 'w', 274877906947);
INSERT INTO public.bidder_names VALUES (4, 'x', 274877906944);
INSERT INTO public.bidder_names VALUES (4, 'y', 274877906945);
INSERT INTO public.bidder_names VALUES (4, 'z', 274877906946);
INSERT INTO public.bidder_names VALUES (5, 'x', 343597383680);
INSERT INTO public.bidder_names VALUES (5, 'i', 343597383682);
INSERT INTO public.bidder_names VALUES (6, 'a', 412316860416);
INSERT INTO public.bidder_names VALUES (6, 'b', 412316860417);
INSERT INTO public.bidder_names VALUES (6, 'c', 412316860418);
INSERT INTO public.bidder_names VALUES (7, 'x', 481036337152);
INSERT INTO public.bidders VALUES (68719476736, 1, '000000cd12bed8abf74fd3d2', 'x', '\xb72c6d24530e5e0469daf4c6dc135699a9f69d1875a6ac205081e8075ef73675', 1, true, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (68719476737, 1, '000001625b84e485ac8bca03', 'y', '\xf678de5b925ad9e64f9101ed0170d7ea0641090413ecc72b3c512ffcd912219b', 1, false, 1, NULL, NULL);
INSERT INTO public.bidders VALUES (68719476738, 1, '000002c7fde8ed17881c24f6', 'i', NULL, 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (137438953472, 2, '0000006c93ab50fe18def698', 'x', '\xed427b09f63224db26ff3f205579f2b0460eda86db72452738087cdb21dbe5f6', 1, true, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (137438953473, 2, '0000015058fea2e0565aab66', 'y', '\xdcc4815d905c6b73edf4ba41ead662ee6ac1c51cb5d1839f26a44eb16728662c', 1, false, 1, NULL, NULL);
INSERT INTO public.bidders VALUES (137438953474, 2, '00000297dd05e040d94dfb3a', 'i', NULL, 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (206158430208, 3, '0000009395716758615156e8', 'x', '\x1c4c8649147602f139add5c3a68b3251d476bf9a61dfc409c7b0724446101511', 1, true, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (206158430209, 3, '0000016d77f0ab601c726548', 'y', '\xafbef42bb1075bfbbbc840e71080947b86a7d14aa6489252840ab61e0e25963a', 1, false, 1, NULL, NULL);
INSERT INTO public.bidders VALUES (206158430210, 3, '00000230cf31d2d7fff8245a', 'i', NULL, 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (274877906944, 4, '000000b832af5b87f1fbf2eb', 'x', NULL, 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (274877906945, 4, '0000014188b285fa88f5b70e', 'y', NULL, 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (274877906946, 4, '000002ffda079d87908bed2f', 'z', NULL, 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (274877906947, 4, '000003bf09ecbb316f7b9995', 'w', NULL, 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (343597383680, 5, '0000009007fc0a31fb22c9ba', 'x', '\x12d72a0e4f2c249e0b9c39a1d148587d353f73f1d6749f06916c29c8d8bf2875', 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (343597383681, 5, '000001456d3b1b1e5cdad354', 'gone', '\x83a7d54697410c6e2d441e40424ba324ebabdac91b9795343d769d3fd85ca5d3', 0, false, 0, NULL, 'Insolvent');
INSERT INTO public.bidders VALUES (343597383682, 5, '0000029d64a20fddde932b66', 'i', NULL, 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (412316860416, 6, '000000726fe35ae30a185d40', 'a', NULL, 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (412316860417, 6, '0000016ddfa4cfaa6f63344a', 'b', NULL, 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (412316860418, 6, '00000206a459d7d476bf89b9', 'c', NULL, 0, false, 0, NULL, NULL);
INSERT INTO public.bidders VALUES (481036337152, 7, '000000cf66c45e3a3b665ab3', 'x', '\x9f170a32e3c59ebabd5f27eb383a1c576d6bc4e92f4db5a6ba58088d70adb1cd', 0, false, 0, NULL, NULL);
INSERT INTO public.bids VALUES (68719476736, 68719476736, 1, '\xf1e39726ebf983a8e4aac297', 1797877041841811, '\x0000000001000000', 500, '\xc45881092bf34d5ba034336f6da0639f', '\x4aa3ebe0453236e2a4d8493c085fb49dbc4a9b286b44b0035f9153a417c40f5a', 0);
INSERT INTO public.bids VALUES (68719476737, 68719476736, 1, '\xa5ff858fd69c75f2dd528f90', 1797877041869719, '\x00000000010000000200000002000000', 700, '\x488eefca4dc7d9c0550fe0d266a496ff', '\x1d7ffbdac75a494930ef44715e7972311475d8c32d10c311bd4eadd5ab1b2388', 1);
INSERT INTO public.bids VALUES (68719476738, 68719476737, 0, '\x6e594e4d10ca789860dadaf8', 1797877041882429, '\x0000000001000000', 600, '\x959984a6b122e6a680f6ef0e47ceb5e0', '\x102750e420ec35161c314a05f9055ac12aeeaee30680c03d7bec241209cc33e7', 0);
INSERT INTO public.bids VALUES (68719476739, 68719476737, 0, NULL, 1797877041921955, NULL, NULL, NULL, NULL, 1);
INSERT INTO public.bids VALUES (68719476740, 68719476738, NULL, '\xb37363f22bc6d22f1299d818', 1797877042075359, '\x0000000001000000', 200, '\x77e0ca169fa4a5078ffd2c787d21ee7f', '\x4e6083f5687f9fab050f7710b8528da9d4daacf421aba5a523e9641dc127bd78', NULL);
INSERT INTO public.bids VALUES (137438953472, 137438953472, 1, '\x2accbe13757bbe9427193bf0', 1797877042176961, '\x0000000001000000', 500, '\x6d039ed0b2a2fb2f0e7663cd4d55ff49', '\x22d39ea76804daea6635a206c1290118a73181823dfa9c557de0576d99b2c69b', 0);
INSERT INTO public.bids VALUES (137438953473, 137438953472, 1, '\xcb24c6ba1464cf279f64a2c6', 1797877042195065, '\x00000000010000000200000002000000', 700, '\xcfa6d0f26a8deb5b1523a8af55254b4b', '\x4e1652e4ebe02bbd0c89f1f25e289cbd2e24f674e3f6724e39bcbdcdddecdc21', 1);
INSERT INTO public.bids VALUES (137438953474, 137438953473, 0, '\x4473523a0f7c8238c7f9a840', 1797877042204057, '\x0000000001000000', 600, '\x85d5794fe8601469dd13d4bb49dff762', '\xa5c1314c94ee7d95cab446eb833436e118df1c11c701d777d7b20fdde0a9700a', 0);
INSERT INTO public.bids VALUES (137438953475, 137438953473, 0, NULL, 1797877042221111, NULL, NULL, NULL, NULL, 1);
INSERT INTO public.bids VALUES (137438953476, 137438953474, NULL, '\x97c5bda4d0798f1bd5178d5f', 1797877042313150, '\x0000000001000000', 200, '\x4afe176929e85cfcd42e76b732d59d37', '\x87491e3d5186b6fdc4a0caceda1185728001167627c0095ab37ffd7234a858f8', NULL);
INSERT INTO public.bids VALUES (206158430208, 206158430208, 1, '\xb8bd7e2244f1ddccce6acb68', 1797877042404081, '\x0000000001000000', 500, '\x2ec8a3d2a019fb182340e0eced4128b5', '\xdad33d33d29a26be94418c34f75ff85ae42b6afefe05a263a3b31e316f6e290f', 0);
INSERT INTO public.bids VALUES (206158430209, 206158430208, 1, '\x548520645665e88931416e54', 1797877042420192, '\x00000000010000000200000002000000', 700, '\xbc189d735f5cd92341f50761e43275cf', '\xb5006dc5247e57b39d523ac9a03a487cfc56248eadacf52469795d5cba07e2c7', 1);
INSERT INTO public.bids VALUES (206158430210, 206158430209, 0, '\xc97b21f0fab5370829e24f01', 1797877042433561, '\x0000000001000000', 600, '\x19c1280b6a7d3b1bbc9555a42255af55', '\xef826832385e2f26e3ad66dadbf674a95fd81087bdfc0181f82ba247e76c2c0d', 0);
INSERT INTO public.bids VALUES (206158430211, 206158430209, 0, NULL, 1797877042449014, NULL, NULL, NULL, NULL, 1);
INSERT INTO public.bids VALUES (206158430212, 206158430210, NULL, '\x818da50aa7ba6709d08930ae', 1797877042520444, '\x0000000001000000', 200, '\x1c4cf0eb7df2121c127cf43e1aecfde5', '\x167413b836a7d5e7d76bea32972a944d5b26b72081e192e3cdd3c7388e84e65f', NULL);
INSERT INTO public.bids VALUES (274877906944, 274877906944, NULL, '\x6754fbd556111f0a764a2f9b', 1797877042665195, '\x000000000100000003000000', 4000, '\x638b13610a56a086fa49c23edb2b92aa', '\x2c06e3db9aac967f644962c4543c6035016bad7843d31756ae5435808136756d', NULL);
INSERT INTO public.bids VALUES (274877906945, 274877906945, NULL, '\x87ccb0353113de7102192889', 1797877042665195, '\x000000000100000002000000', 3000, '\xa29ede225f60bea5bebd6ce7b72acaee', '\x00684ab2ba472c66b1b0dcb4cb161d7677a029234a68e7638071c586aace3241', NULL);
INSERT INTO public.bids VALUES (274877906946, 274877906946, NULL, '\x8c9063f4d994f64fe31da498', 1797877042665195, '\x020000000300000003000000', 1800, '\xce56a32f8baf78897de6430de95c00dd', '\xac386b51d703089727b4ed82a606de4d11b4aa85ce7e01c49ed19f4f6a21de11', NULL);
INSERT INTO public.bids VALUES (274877906947, 274877906947, NULL, '\x27adfb8bb24b1f59ef9e2c70', 1797877042665195, '\x000000000200000001000000', 500, '\x940cffc719b49e97132239e0a9db3779', '\x4cf17e40c5d31e73622516dee02ff90ef2006b11c08beddd8095323254725cec', NULL);
INSERT INTO public.bids VALUES (343597383680, 343597383680, 0, '\xbd69910cd9f7d875b6c0b86d', 1797877054716610, '\xfeffffff581b00000000000006000000080000006569746865720000000001000000701700000000000006000000080000006569746865720100000001000000', 13000, '\x9ba4bfc937bbeb128ee608e3e09705b5', '\x346921f5451fd816ebd549e8e3bdd384b11fbab05a09810049bb76d9b5e0e1b1', 0);
INSERT INTO public.bids VALUES (343597383681, 343597383681, 0, '\x71e959212542c224d254cf80', 1797877054749834, '\x0000000001000000', 500, '\x86effb79c57128cb5dd08872a6f5997c', '\xdaaf40c4ff2a0ecef44865b5bf381d62d531142db7f366e6488f009342cd0fb6', 0);
INSERT INTO public.bids VALUES (343597383682, 343597383681, 0, NULL, 1797877054793067, NULL, NULL, NULL, NULL, 1);
INSERT INTO public.bids VALUES (343597383683, 343597383682, NULL, '\x951180bb4d180dc0d4539a00', 1797877054953268, '\x0100000001000000', 8000, '\x8226b86c45b0c94db39e91875cea1fc0', '\xee835bc26801fac93f49a2ecb8c2d78519056c4b348069a06024b2a4e435623a', NULL);
INSERT INTO public.bids VALUES (412316860416, 412316860416, NULL, '\x3482e39e2991e9f0fec24b3a', 1797877055115474, '\x00000000010000000100000001000000', 500, '\x4a65ae6ad280a21059c43894c3fb1a57', '\x47755a083f66dc3101638cb1996673a7c0a7b6aac17eff1a870819229523ff0d', NULL);
INSERT INTO public.bids VALUES (412316860417, 412316860417, NULL, '\xac17627cb46ae2f77474bcd3', 1797877055115474, '\x0000000001000000', 300, '\xccc9197cffd714af2181911af81603ef', '\x967c1316753b7368e9ca2a3f7f5d76736cd7f617c2ceca655a61820e0865210d', NULL);
INSERT INTO public.bids VALUES (412316860418, 412316860418, NULL, '\x55c1fa4ceff9c3fe2c41aebc', 1797877055115474, '\x0100000001000000', 300, '\xac2b298b6a6ed339b90dd75809d978d5', '\x3087ddce88e4dd1dcee80a8c7553b80cbe1d5db69b50df6279bfd462f90d79d5', NULL);
INSERT INTO public.claims VALUES (4, 1, 4050568824710024651, 1797877072040605);
INSERT INTO public.claims VALUES (4, 2, 8894106305098104231, 1797877072275725);
INSERT INTO public.claims VALUES (4, 3, 4778690397863032292, 1797877072495305);
INSERT INTO public.claims VALUES (4, 4, 5518242098658033804, 1797877072634539);
INSERT INTO public.claims VALUES (5, 1, 1163207340433712062, 1797877072774873);
INSERT INTO public.claims VALUES (5, 4, 866658337809666961, 1797877073014314);
INSERT INTO public.claims VALUES (4, 5, 1071653833999759798, 1797877084907928);
INSERT INTO public.claims VALUES (4, 6, 3769298672896669497, 1797877085077268);
INSERT INTO public.claims VALUES (4, 7, 4304763283579183370, 1797877085212688);
INSERT INTO public.claims VALUES (5, 5, 8665559866057277091, 1797877085343793);
INSERT INTO public.claims VALUES (5, 6, 7925013971200232362, 1797877085650226);
INSERT INTO public.events VALUES (1, 1, 'auction.opened', 1797877041363150, NULL, NULL, '{}');
INSERT INTO public.events VALUES (1, 2, 'bidder.added', 1797877041528661, 68719476736, 68719476737, '{}');
INSERT INTO public.events VALUES (2, 1, 'auction.opened', 1797877041570305, NULL, NULL, '{}');
INSERT INTO public.events VALUES (2, 2, 'bidder.added', 1797877041653084, 137438953472, 137438953473, '{}');
INSERT INTO public.events VALUES (3, 1, 'auction.opened', 1797877041683196, NULL, NULL, '{}');
INSERT INTO public.events VALUES (3, 2, 'bidder.added', 1797877041763585, 206158430208, 206158430209, '{}');
INSERT INTO public.events VALUES (1, 3, 'bidder.token_swapped', 1797877041790536, 68719476736, 68719476736, '{}');
INSERT INTO public.events VALUES (1, 4, 'bidder.token_replaced', 1797877041955789, 68719476737, 68719476737, '{}');
INSERT INTO public.events VALUES (1, 5, 'bids.imported', 1797877042095304, NULL, NULL, '{"bids":1}');
INSERT INTO public.events VALUES (1, 6, 'bidder.added', 1797877042104687, 68719476738, 68719476738, '{}');
INSERT INTO public.events VALUES (2, 3, 'bidder.token_swapped', 1797877042131249, 137438953472, 137438953472, '{}');
INSERT INTO public.events VALUES (2, 4, 'bidder.token_replaced', 1797877042247509, 137438953473, 137438953473, '{}');
INSERT INTO public.events VALUES (2, 5, 'bids.imported', 1797877042331069, NULL, NULL, '{"bids":1}');
INSERT INTO public.events VALUES (2, 6, 'bidder.added', 1797877042338646, 137438953474, 137438953474, '{}');
INSERT INTO public.events VALUES (3, 3, 'bidder.token_swapped', 1797877042360249, 206158430208, 206158430208, '{}');
INSERT INTO public.events VALUES (3, 4, 'bidder.token_replaced', 1797877042466728, 206158430209, 206158430209, '{}');
INSERT INTO public.events VALUES (3, 5, 'bids.imported', 1797877042536345, NULL, NULL, '{"bids":1}');
INSERT INTO public.events VALUES (3, 6, 'bidder.added', 1797877042540566, 206158430210, 206158430210, '{}');
INSERT INTO public.events VALUES (3, 7, 'auction.cancelled', 1797877042567568, NULL, NULL, '{}');
INSERT INTO public.events VALUES (4, 1, 'auction.opened', 1797877042679118, NULL, NULL, '{}');
INSERT INTO public.events VALUES (4, 2, 'bids.imported', 1797877042679118, NULL, NULL, '{"bids":4}');
INSERT INTO public.events VALUES (4, 3, 'bidder.added', 1797877042698122, 274877906944, 274877906947, '{}');
INSERT INTO public.events VALUES (1, 7, 'auction.closing', 1797877042740155, NULL, NULL, '{}');
INSERT INTO public.events VALUES (1, 8, 'auction.closed', 1797877042842040, NULL, NULL, '{}');
INSERT INTO public.events VALUES (4, 4, 'auction.closing', 1797877042987704, NULL, NULL, '{}');
INSERT INTO public.events VALUES (4, 5, 'auction.closed', 1797877043079213, NULL, NULL, '{}');
INSERT INTO public.events VALUES (5, 1, 'auction.opened', 1797877054491466, NULL, NULL, '{}');
INSERT INTO public.events VALUES (5, 2, 'bidder.added', 1797877054676721, 343597383680, 343597383681, '{}');
INSERT INTO public.events VALUES (5, 3, 'bidder.removed', 1797877054793067, 343597383681, 343597383681, '{"reason":"Insolvent"}');
INSERT INTO public.events VALUES (5, 4, 'bids.imported', 1797877054970307, NULL, NULL, '{"bids":1}');
INSERT INTO public.events VALUES (5, 5, 'bidder.added', 1797877054984839, 343597383682, 343597383682, '{}');
INSERT INTO public.events VALUES (6, 1, 'auction.opened', 1797877055030326, NULL, NULL, '{}');
INSERT INTO public.events VALUES (6, 2, 'bids.imported', 1797877055134012, NULL, NULL, '{"bids":3}');
INSERT INTO public.events VALUES (6, 3, 'bidder.added', 1797877055148066, 412316860416, 412316860418, '{}');
INSERT INTO public.events VALUES (7, 1, 'bidder.added', 1797877055262300, 481036337152, 481036337152, '{}');
INSERT INTO public.events VALUES (5, 6, 'auction.closing', 1797877055296466, NULL, NULL, '{}');
INSERT INTO public.events VALUES (5, 7, 'auction.closed', 1797877055460072, NULL, NULL, '{}');
INSERT INTO public.events VALUES (6, 4, 'auction.closing', 1797877055620398, NULL, NULL, '{}');
INSERT INTO public.events VALUES (6, 5, 'auction.closed', 1797877055714571, NULL, NULL, '{}');
INSERT INTO public.folded_names VALUES (1, 4458209616500586, 68719476737);
INSERT INTO public.folded_names VALUES (1, 24888770824021634, 68719476736);
INSERT INTO public.folded_names VALUES (2, 4458209616500586, 137438953473);
INSERT INTO public.folded_names VALUES (2, 24888770824021634, 137438953472);
INSERT INTO public.folded_names VALUES (3, 4458209616500586, 206158430209);
INSERT INTO public.folded_names VALUES (3, 24888770824021634, 206158430208);
INSERT INTO public.folded_names VALUES (5, 24888770824021634, 343597383680);
INSERT INTO public.mailings VALUES (1, 1, 'invitation', 68719476736, NULL, 1797877041363150);
INSERT INTO public.mailings VALUES (2, 1, 'invitation', 68719476736, 68719476737, 1797877041528661);
INSERT INTO public.mailings VALUES (3, 2, 'invitation', 137438953472, NULL, 1797877041570305);
INSERT INTO public.mailings VALUES (4, 2, 'invitation', 137438953472, 137438953473, 1797877041653084);
INSERT INTO public.mailings VALUES (5, 3, 'invitation', 206158430208, NULL, 1797877041683196);
INSERT INTO public.mailings VALUES (6, 3, 'invitation', 206158430208, 206158430209, 1797877041763585);
INSERT INTO public.mailings VALUES (7, 1, 'invitation', 68719476738, 68719476738, 1797877042104687);
INSERT INTO public.mailings VALUES (8, 2, 'invitation', 137438953474, 137438953474, 1797877042338646);
INSERT INTO public.mailings VALUES (9, 3, 'invitation', 206158430210, 206158430210, 1797877042540566);
INSERT INTO public.mailings VALUES (10, 3, 'cancellation', 206158430208, NULL, 1797877042567568);
INSERT INTO public.mailings VALUES (11, 4, 'invitation', 274877906944, NULL, 1797877042679118);
INSERT INTO public.mailings VALUES (12, 4, 'invitation', 274877906944, 274877906947, 1797877042698122);
INSERT INTO public.mailings VALUES (13, 1, 'close', 68719476736, NULL, 1797877042842040);
INSERT INTO public.mailings VALUES (14, 4, 'close', 274877906944, NULL, 1797877043079213);
INSERT INTO public.mailings VALUES (15, 5, 'invitation', 343597383680, NULL, 1797877054491466);
INSERT INTO public.mailings VALUES (16, 5, 'invitation', 343597383680, 343597383681, 1797877054676721);
INSERT INTO public.mailings VALUES (17, 5, 'removal', 343597383681, 343597383681, 1797877054793067);
INSERT INTO public.mailings VALUES (18, 5, 'invitation', 343597383682, 343597383682, 1797877054984839);
INSERT INTO public.mailings VALUES (19, 6, 'invitation', 412316860416, NULL, 1797877055030326);
INSERT INTO public.mailings VALUES (20, 6, 'invitation', 412316860416, 412316860418, 1797877055148066);
INSERT INTO public.mailings VALUES (21, 5, 'close', 343597383680, NULL, 1797877055460072);
INSERT INTO public.mailings VALUES (22, 6, 'close', 412316860416, NULL, 1797877055714571);
INSERT INTO public.proofs VALUES (1, 1797877042851216, 1, 1797877053087016, '700', '{"upper_bound":"7.00","digits":4,"cuts":[],"prices":"0:2000000","steps":["leaf"],"allocation":[0]}');
INSERT INTO public.proofs VALUES (5, 1797877055448239, 0, 0, '5000', '{"upper_bound":"50.00","digits":0,"cuts":[],"prices":"","steps":["split 1","leaf","split 0","split 2","leaf","leaf","leaf"],"without":[{"bid":0,"leave":[0],"enter":[],"steps":["leaf"]},{"bid":1,"leave":[0,2],"enter":[1],"steps":["split 1","leaf","leaf"]}]}');
INSERT INTO public.proofs VALUES (6, 1797877055801157, 1, 1797877066101199, '600', '{"upper_bound":"6.00","digits":4,"cuts":[],"prices":"0:3000000 1:2000000","steps":["leaf"],"allocation":[1,2]}');
INSERT INTO public.removed_bids VALUES (5, 343597383682, '\xdaaf40c4ff2a0ecef44865b5bf381d62d531142db7f366e6488f009342cd0fb6', 'Insolvent');
INSERT INTO public.replaced_tokens VALUES ('\x075ffe0bb5498d4c90beec58bc5ab3500c1ed0cf80676cce06b589b651356698', 1);
INSERT INTO public.replaced_tokens VALUES ('\x8fb3210163399d6fed598a8d8f290a11e7c0166c367e68f27bdd08642b9a6aae', 2);
INSERT INTO public.replaced_tokens VALUES ('\x210572d4fbbe9c2605b70bacff1f75275e00aa51a3845db93f92f482a190f41f', 3);
INSERT INTO public.results VALUES (1, '{"result":{"bids":2,"winners":1,"welfare":"7.00","revenue":"2.37","sold":{"A":1,"B":0,"C":2},"token_replacements":1,"names_digest":"ffee6592e95fbcbbb8900e02ab0c606ebd2119bf0b026c0354f25dbfda556416","record_digest":"7fa0a1228951b0e19d7dac20dd65e71e5ee1af2a746392c66a2aa48d66fba372"},"certificate":{"welfare":"7.00","upper_bound":"7.00","ratio":1.0,"efficiency":1.0,"guarantee":4.674235,"method":"lp","prices":{"A":"2","B":"0","C":"0"}},"names_salt":"97c536f10d60a94e6b1f81a5c789b8cc","first_bids":[1],"winners":[1],"largest_winners":[1],"provable":true}');
INSERT INTO public.results VALUES (4, '{"result":{"bids":4,"winners":3,"welfare":"75.00","revenue":"56.64","sold":{"ab":4,"bc":3,"cd":2,"da":2},"node_sold":{},"token_replacements":0,"names_digest":"13c04b67d8fc5e4ba2790736b9066a52acabf5e2dc16390227e1c8598043a996","record_digest":"3eff8422f385afd39119db3efa1c22202472a47b7a23c65ea980c9bf76dbb7e4"},"certificate":{"welfare":"75.00","upper_bound":"88.00","ratio":1.173334,"efficiency":0.852272,"guarantee":5.618805,"method":"column-generation","prices":{"ab":"5","bc":"0","cd":"5","da":"0"},"node_prices":{}},"names_salt":"a71fb19e8489369ee985b08527ab7aab","first_bids":[0],"winners":[3],"largest_winners":[0,1,3],"provable":false}');
INSERT INTO public.results VALUES (5, '{"result":{"bids":2,"winners":2,"welfare":"150.00","revenue":"190.00","sold":{"A":1,"B":1},"surplus":"50.00","token_replacements":0,"names_digest":"2d5e43c5c6d47b73a8a80db77d74f73eedb7732e36cdfba64290d82335e67fb8","record_digest":"d525ae9339234a970f53e0d5279246ba74a86752aa5aa96e9477c47e02691576"},"certificate":{"welfare":"150.00","surplus":"50.00","upper_bound":"50.00","ratio":1.0,"efficiency":1.0,"guarantee":1.0,"method":"proof","prices":null},"names_salt":"63efdea3fd3ca8bcbd3cd2c135384fd4","first_bids":[0],"winners":[2],"largest_winners":[0,3],"provable":false}');
INSERT INTO public.results VALUES (6, '{"result":{"bids":3,"winners":1,"welfare":"5.00","revenue":"4.25","sold":{"A":1,"B":1,"C":0},"token_replacements":0,"names_digest":"03278599cb782c8c1712bc88b4a83327fcb43e397bb7570387aed4dd6c6cc7d2","record_digest":"d1cc0d1af2d474e011107a69e42d8095cf6e98f655e3b52443c2f6b588c8ae80"},"certificate":{"welfare":"5.00","upper_bound":"6.00","ratio":1.2,"efficiency":0.833333,"guarantee":2.732051,"method":"lp","prices":{"A":"3","B":"3","C":"0"}},"names_salt":"ef491516ddda580e854e7ead0998ad9f","first_bids":[0],"winners":[1],"largest_winners":[0],"provable":true}');
INSERT INTO public.terms VALUES (1, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}', NULL);
INSERT INTO public.terms VALUES (2, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}', NULL);
INSERT INTO public.terms VALUES (3, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"full","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}', NULL);
INSERT INTO public.terms VALUES (4, '{"title":"Example","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","network":{"directed":false,"reserve":"0.00","nodes":[{"name":"a","capacity":null},{"name":"b","capacity":null},{"name":"c","capacity":null},{"name":"d","capacity":null}],"links":[{"name":"ab","source":"a","target":"b","capacity":4},{"name":"bc","source":"b","target":"c","capacity":4},{"name":"cd","source":"c","target":"d","capacity":4},{"name":"da","source":"d","target":"a","capacity":4}]}}', NULL);
INSERT INTO public.terms VALUES (5, '{"title":"Test","currency":null,"decimals":2,"rule":"optimal","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","goods":[{"name":"A","supply":1,"reserve":"100.00","reference_price":null,"description":"A lot"},{"name":"B","supply":1,"reserve":"100.00","reference_price":null,"description":"A lot"}],"seller":"The town","direction":"buy"}', NULL);
INSERT INTO public.terms VALUES (6, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}]}', NULL);
INSERT INTO public.terms VALUES (7, '{"title":"Test","currency":null,"decimals":2,"rule":"greedy-1","max_bundle_size":null,"max_quantity":null,"disclosure":"summary","goods":[{"name":"A","supply":1,"reserve":"0.00","reference_price":null},{"name":"B","supply":1,"reserve":"0.00","reference_price":null},{"name":"C","supply":5,"reserve":"1.00","reference_price":null}],"description":"Two\nlines"}', NULL);
INSERT INTO public.verdict_blocks VALUES (68719476736, '{"bids":[1,4],"bidders":[0,2],"won":[1,0],"critical_values":[237,592],"contested":[0,0],"paths":[],"awarded":[]}');
INSERT INTO public.verdict_blocks VALUES (274877906944, '{"bids":[0,1,2,3],"bidders":[0,1,2,3],"won":[1,1,0,1],"critical_values":[3118,2546,2122,0],"contested":[2,2,2,-1],"paths":[[0],[3,2,1],null,[0,1]],"awarded":[]}');
INSERT INTO public.verdict_blocks VALUES (343597383680, '{"bids":[0,3],"bidders":[0,2],"won":[1,1],"critical_values":[10000,9000],"contested":[-1,-1],"paths":[],"awarded":[[0],[0]]}');
INSERT INTO public.verdict_blocks VALUES (412316860416, '{"bids":[0,1,2],"bidders":[0,1,2],"won":[1,0,0],"critical_values":[425,354,354],"contested":[0,0,1],"paths":[],"awarded":[]}');
SELECT pg_catalog.setval('public.auctioneers_number_seq', 3, true);
SELECT pg_catalog.setval('public.auctions_number_seq', 7, true);
SELECT pg_catalog.setval('public.mailings_number_seq', 22, true);
SELECT pg_catalog.setval('public.webhook_deliveries_number_seq', 1, false);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.answers
    ADD CONSTRAINT answers_pkey PRIMARY KEY (key_hash);
ALTER TABLE ONLY public.auctioneer_tokens
    ADD CONSTRAINT auctioneer_tokens_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.auctioneers
    ADD CONSTRAINT auctioneers_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.auctions
    ADD CONSTRAINT auctions_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.bidder_names
    ADD CONSTRAINT bidder_names_pkey PRIMARY KEY (auction, name);
ALTER TABLE ONLY public.bidders
    ADD CONSTRAINT bidders_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT bids_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.claims
    ADD CONSTRAINT claims_pkey PRIMARY KEY (scope, number);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (auction, number);
ALTER TABLE ONLY public.folded_names
    ADD CONSTRAINT folded_names_pkey PRIMARY KEY (auction, fold, bidder);
ALTER TABLE ONLY public.import_progress
    ADD CONSTRAINT import_progress_pkey PRIMARY KEY (key_hash);
ALTER TABLE ONLY public.mailings
    ADD CONSTRAINT mailings_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.mails
    ADD CONSTRAINT mails_pkey PRIMARY KEY (bidder, kind);
ALTER TABLE ONLY public.notice_hashes
    ADD CONSTRAINT notice_hashes_pkey PRIMARY KEY (auction, part);
ALTER TABLE ONLY public.proofs
    ADD CONSTRAINT proofs_pkey PRIMARY KEY (auction);
ALTER TABLE ONLY public.removed_bids
    ADD CONSTRAINT removed_bids_pkey PRIMARY KEY (auction, number);
ALTER TABLE ONLY public.replaced_tokens
    ADD CONSTRAINT replaced_tokens_pkey PRIMARY KEY (token_hash);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (auction);
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (public_key);
ALTER TABLE ONLY public.terms
    ADD CONSTRAINT terms_pkey PRIMARY KEY (auction);
ALTER TABLE ONLY public.verdict_blocks
    ADD CONSTRAINT verdict_blocks_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.webhook_deliveries
    ADD CONSTRAINT webhook_deliveries_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT webhooks_pkey PRIMARY KEY (id);
CREATE INDEX answers_by_age ON public.answers USING btree (kept_at);
CREATE INDEX answers_by_auction ON public.answers USING btree (auction);
CREATE UNIQUE INDEX auctioneers_by_name ON public.auctioneers USING btree (name);
CREATE INDEX auctions_by_auctioneer ON public.auctions USING btree (auctioneer, number);
CREATE UNIQUE INDEX auctions_by_id ON public.auctions USING btree (id);
CREATE INDEX auctions_by_state ON public.auctions USING btree (state, closes_at);
CREATE UNIQUE INDEX bidders_by_token ON public.bidders USING btree (token_hash) WHERE (token_hash IS NOT NULL);
CREATE INDEX bids_by_bidder ON public.bids USING btree (bidder, number);
CREATE INDEX events_by_type ON public.events USING btree (auction, type, first_bidder);
CREATE INDEX mailings_by_auction ON public.mailings USING btree (auction);
CREATE INDEX mailings_by_time ON public.mailings USING btree (due_at, number);
CREATE INDEX mails_by_auction ON public.mails USING btree (auction);
CREATE INDEX mails_by_time ON public.mails USING btree (due_at, bidder);
CREATE INDEX proofs_wanted ON public.proofs USING btree (asked_at) WHERE (upper_bound IS NULL);
CREATE INDEX replaced_tokens_by_auction ON public.replaced_tokens USING btree (auction);
CREATE INDEX webhook_deliveries_by_age ON public.webhook_deliveries USING btree (created_at);
CREATE INDEX webhook_deliveries_by_auction ON public.webhook_deliveries USING btree (auction);
CREATE UNIQUE INDEX webhook_deliveries_by_id ON public.webhook_deliveries USING btree (id);
CREATE INDEX webhook_deliveries_by_time ON public.webhook_deliveries USING btree (webhook, due_at, number);
CREATE INDEX webhook_deliveries_by_webhook ON public.webhook_deliveries USING btree (webhook, number);
CREATE INDEX webhooks_by_auctioneer ON public.webhooks USING btree (auctioneer, created_at);
ALTER TABLE ONLY public.auctioneer_tokens
    ADD CONSTRAINT auctioneer_tokens_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
ALTER TABLE ONLY public.auctions
    ADD CONSTRAINT auctions_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
ALTER TABLE ONLY public.results
    ADD CONSTRAINT results_auction_fkey FOREIGN KEY (auction) REFERENCES public.auctions(number);
ALTER TABLE ONLY public.terms
    ADD CONSTRAINT terms_auction_fkey FOREIGN KEY (auction) REFERENCES public.auctions(number);
ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT webhooks_auctioneer_fkey FOREIGN KEY (auctioneer) REFERENCES public.auctioneers(number);
