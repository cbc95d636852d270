package io.gatehouse.realm.oidc;

import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import com.nimbusds.oauth2.sdk.pkce.CodeChallenge;
import com.nimbusds.oauth2.sdk.pkce.CodeChallengeMethod;
import com.nimbusds.oauth2.sdk.pkce.CodeVerifier;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.provider.Authorization;
import io.gatehouse.realm.provider.ClaimMapping;
import io.gatehouse.realm.provider.Claims;
import io.gatehouse.realm.provider.Fetched;
import io.gatehouse.realm.provider.Grant;
import io.gatehouse.realm.provider.Provider;
import io.gatehouse.realm.provider.ProviderHttp;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.realm.users.SourceUnavailableException;
import java.net.URI;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import javax.net.ssl.SSLSocketFactory;

/**
 * One provider, as its client sees it. Nothing is fetched before it is needed. Any method may throw {@link
 * RejectedException} or {@link SourceUnavailableException}.
 */
public final class OpenIdProvider implements Provider {
    private static final Logger LOG = Logger.getLogger(OpenIdProvider.class.getName());
    private static final String LOGOUT_EVENT = "events.http://schemas.openid.net/event/backchannel-logout";
    private static final long LOGOUT_TOKEN_SECONDS = 600;
    private static final long REFRESH_AHEAD_SECONDS = 30;
    /** The errors that are about the person. Any other is the provider's fault, or the client's. */
    private static final Set<String> REFUSALS =
            Set.of("invalid_grant", "access_denied", "interaction_required", "login_required", "consent_required");
    /** They describe a token, and not the person. */
    private static final Set<String> OF_A_TOKEN =
            Set.of("exp", "iat", "nbf", "jti", "nonce", "at_hash", "c_hash", "s_hash", "typ");
    /** Only an ID token may say these. */
    private static final Set<String> OF_A_LOGIN = Set.of("iss", "sub", "tid", "sid", "acr", "amr", "auth_time");

    private final ProviderSettings settings;
    private final Clock clock;
    private final ProviderHttp http;
    private final Fetched<Metadata> metadata;
    private final TokenCheck tokens;
    private final ClientCalls client;
    final AccessTokens accessTokens;

    private final AtomicBoolean warnedOfNoRefresh = new AtomicBoolean();

    /** Throws {@link IllegalArgumentException} for an issuer that cannot be one. */
    public OpenIdProvider(ProviderSettings settings, SSLSocketFactory tls, Clock clock) {
        Metadata.addressFor(settings.issuer());
        this.settings = settings;
        this.clock = clock;
        this.http = new ProviderHttp(tls, settings.proxy());
        this.metadata = new Fetched<>(() -> Metadata.discover(settings, http), clock);
        this.tokens = new TokenCheck(settings, metadata, http, clock);
        this.client = new ClientCalls(settings, metadata, http);
        // Strangers can cause introspections, so those do not share their limit with logins.
        this.accessTokens = new AccessTokens(
                settings,
                metadata,
                tokens,
                new ClientCalls(settings, metadata, new ProviderHttp(tls, settings.proxy())));
    }

    public ProviderSettings settings() {
        return settings;
    }

    @Override
    public String name() {
        return settings.name();
    }

    @Override
    public String label() {
        return settings.label();
    }

    @Override
    public String clientId() {
        return settings.clientId();
    }

    @Override
    public ClaimMapping mapping() {
        return settings.mapping();
    }

    OutsideIdentity identify(Claims claims) {
        return settings.mapping().identify(name(), claims);
    }

    @Override
    public String loginUrl(Authorization attempt, String state, List<String> acr) {
        Map<String, String> query = new HashMap<>(settings.parameters());
        query.putAll(Map.of(
                "response_type",
                "code",
                "client_id",
                settings.clientId(),
                "redirect_uri",
                attempt.redirectUri(),
                "scope",
                String.join(" ", scopes()),
                "state",
                state,
                "nonce",
                attempt.nonce(),
                "code_challenge_method",
                "S256",
                "code_challenge",
                CodeChallenge.compute(CodeChallengeMethod.S256, new CodeVerifier(attempt.verifier()))
                        .getValue()));
        if (attempt.fresh()) {
            query.putAll(Map.of("prompt", "login", "max_age", "0"));
        }
        if (!acr.isEmpty()) {
            query.put("acr_values", String.join(" ", acr));
        }
        return withQuery(metadata.get().require("authorization_endpoint"), query);
    }

    private List<String> scopes() {
        List<String> offered = metadata.get().document().texts("scopes_supported");
        // Entra ID gives no refresh token without offline_access. To others that means one which outlasts a logout.
        boolean isEntra = metadata.get().document().find("msgraph_host").isPresent();
        Stream<String> usual = offered.isEmpty()
                ? Stream.of("profile", "email")
                : Stream.of("profile", "email", isEntra ? "offline_access" : "groups")
                        .filter(offered::contains);
        return Stream.concat(Stream.of("openid"), !settings.scopes().isEmpty() ? settings.scopes().stream() : usual)
                .distinct()
                .toList();
    }

    private static String withQuery(URI endpoint, Map<String, String> query) {
        return endpoint + (endpoint.getQuery() == null ? "?" : "&") + ClientCalls.encoded(query);
    }

    @Override
    public Grant redeem(Authorization attempt, Map<String, String> answer) {
        String named = answer.get("iss");
        if (named == null
                ? metadata.get().document().isTrue("authorization_response_iss_parameter_supported")
                        && answer.containsKey("code")
                : !isIssuer(named)) {
            throw new RejectedException("The answer does not come from the provider that was asked (iss).");
        }
        String code = answer.get("code");
        if (code == null) {
            throw new RejectedException(
                    "The provider has answered " + ProviderHttp.quoted(answer.getOrDefault("error", "")) + ".");
        }
        ProviderHttp.Answer reply = client.post(
                "token_endpoint",
                Map.of(
                        "grant_type",
                        "authorization_code",
                        "code",
                        code,
                        "redirect_uri",
                        attempt.redirectUri(),
                        "code_verifier",
                        attempt.verifier()));
        Claims given = tokensIn(reply);
        String idToken =
                given.text("id_token").orElseThrow(() -> new RejectedException("The provider has sent no ID token."));
        Claims claims = verifyIdToken(idToken);
        if (!claims.text("nonce").equals(Optional.of(attempt.nonce()))) {
            throw new RejectedException("The token belongs to another login (nonce).");
        }
        if (attempt.fresh()
                && TokenCheck.time(claims, "auth_time")
                        < attempt.startedAt() - settings.tolerance().toSeconds()) {
            throw new RejectedException("The provider has not asked for a new login (auth_time).");
        }
        if (given.text("refresh_token").isEmpty() && !warnedOfNoRefresh.getAndSet(true)) {
            LOG.warning(
                    "The provider " + name()
                            + " gives no refresh token, so a person whom it disables stays logged in until their token or session ends.");
        }
        return grant(userInfo(given, claims).overlaidWith(claims), idToken, given, "");
    }

    /** Asks nobody. Only a verified token tells the tenant. */
    @Override
    public boolean isIssuer(String named) {
        String own = settings.issuer().replaceFirst("/$", "");
        String given = named.replaceFirst("/$", "");
        return own.equals(given)
                || settings.tenants().stream()
                        .anyMatch(tenant -> own.replaceFirst(
                                        "/(\\{tenantid}|common|organizations)(?=/|$)",
                                        Matcher.quoteReplacement("/" + tenant))
                                .equals(given));
    }

    private Claims tokensIn(ProviderHttp.Answer reply) {
        Claims given = reply.json();
        if (given.text("error").filter(REFUSALS::contains).isPresent()) {
            throw new RejectedException("The provider has refused: " + reply + ".");
        }
        if (reply.status() != 200
                || given.text("access_token")
                        .filter(token -> token.matches("[!-~]+"))
                        .isEmpty()) {
            throw new SourceUnavailableException(
                    "The token endpoint of " + settings + " gives no token, but " + reply + ".");
        }
        return given;
    }

    private Claims verifyIdToken(String token) {
        Claims claims = tokens.verify(token, settings.clientId());
        TokenCheck.time(claims, "exp");
        if (!claims.text("azp").orElse(settings.clientId()).equals(settings.clientId())) {
            throw new RejectedException("The token was issued to another client (azp).");
        }
        return claims;
    }

    private Claims userInfo(Claims given, Claims known) {
        Optional<URI> endpoint = settings.userInfo() ? metadata.get().find("userinfo_endpoint") : Optional.empty();
        if (endpoint.isEmpty()) {
            return new Claims(Map.of());
        }
        HTTPRequest request = new HTTPRequest(HTTPRequest.Method.GET, endpoint.get());
        request.setAuthorization("Bearer " + given.text("access_token").orElseThrow());
        ProviderHttp.Answer reply = http.send(request);
        if (reply.status() != 200) {
            throw new SourceUnavailableException(
                    "The user info of " + settings + " answers " + reply + ". userInfo=\"false\" does without it.");
        }
        Claims info = Claims.parse(reply.body())
                .orElseGet(() -> tokens.signedClaims(reply.body().strip()));
        if (!info.text("sub").equals(known.text("sub"))) {
            throw new RejectedException("The user info is somebody else's (sub).");
        }
        // An address and its verification count only together.
        boolean otherAddress =
                known.find("email").isPresent() && !known.text("email").equals(info.text("email"));
        return info.without(OF_A_LOGIN).without(otherAddress ? Set.of("email", "email_verified") : Set.of());
    }

    private Grant grant(Claims claims, String idToken, Claims given, String formerRefreshToken) {
        long now = clock.instant().getEpochSecond();
        long life = given.number("expires_in").orElse(settings.recheck().toSeconds());
        long untilDue = Math.min(settings.recheck().toSeconds(), life - Math.min(REFRESH_AHEAD_SECONDS, life / 4));
        return new Grant(
                claims.without(OF_A_TOKEN),
                idToken,
                given.text("access_token").orElseThrow(),
                given.text("refresh_token").orElse(formerRefreshToken),
                now + life,
                now + Math.max(1, untilDue));
    }

    @Override
    public Grant refresh(Grant old) {
        if (old.refreshToken().isEmpty()) {
            return old.withDueAt(clock.instant().plus(settings.recheck()).getEpochSecond());
        }
        Claims given = tokensIn(client.post(
                "token_endpoint", Map.of("grant_type", "refresh_token", "refresh_token", old.refreshToken())));
        Optional<String> idToken = given.text("id_token");
        Claims claims = old.claims();
        try {
            Optional<Claims> fresh = idToken.map(this::verifyIdToken);
            if (fresh.isPresent()
                    && !Stream.of("iss", "sub")
                            .allMatch(name ->
                                    fresh.get().text(name).equals(old.claims().text(name)))) {
                throw new RejectedException("The refreshed token is somebody else's (sub).");
            }
            // A claim that is missing now, such as the last group, is gone. If the user info fails, only its own claims
            // stay.
            Claims former =
                    TokenCheck.unverifiedClaims(TokenCheck.parse(old.idToken()).orElseThrow());
            Claims stated = sessionOf(old).overlaidWith(fresh.orElse(former));
            claims = fresh.isPresent()
                    ? old.claims().without(former.values().keySet()).overlaidWith(stated)
                    : claims;
            Claims info = userInfo(given, stated);
            claims = fresh.isPresent() ? info.overlaidWith(stated) : stated.overlaidWith(info);
        } catch (SourceUnavailableException e) {
            LOG.warning("A refreshed login keeps some former claims. " + e.getMessage());
        }
        return grant(claims, idToken.orElse(old.idToken()), given, old.refreshToken());
    }

    private static Claims sessionOf(Grant grant) {
        return new Claims(grant.sessionId().isEmpty() ? Map.of() : Map.of("sid", grant.sessionId()));
    }

    @Override
    public Optional<String> logoutUrl(Grant grant, String returnTo, String state) {
        return metadata.get()
                .find("end_session_endpoint")
                .map(endpoint -> withQuery(
                        endpoint,
                        Map.of(
                                "id_token_hint",
                                grant.idToken(),
                                "client_id",
                                settings.clientId(),
                                "post_logout_redirect_uri",
                                returnTo,
                                "state",
                                state)));
    }

    /** Whether an unverified token says that this provider made it for that audience. */
    public boolean isNamedIn(String token, String audience) {
        return TokenCheck.parse(token)
                .map(TokenCheck::unverifiedClaims)
                .filter(claims -> isIssuer(claims.text("iss").orElse(""))
                        && claims.texts("aud").contains(audience))
                .isPresent();
    }

    public Logout verifyLogout(String token) {
        Claims claims = tokens.verify(token, settings.clientId());
        long issued = TokenCheck.time(claims, "iat");
        if (claims.find(LOGOUT_EVENT).isEmpty()
                || claims.find("nonce").isPresent()
                || (claims.text("sub").isEmpty() && claims.text("sid").isEmpty())) {
            throw new RejectedException("The token is no logout token.");
        }
        if (clock.instant().getEpochSecond() - issued
                > LOGOUT_TOKEN_SECONDS + settings.tolerance().toSeconds()) {
            throw new RejectedException("The logout token is too old (iat).");
        }
        String issuer = claims.text("iss").orElseThrow();
        return new Logout(
                issuer,
                claims.text("sub").map(subject -> OutsideIdentity.idOf(issuer, subject)),
                claims.text("sid"),
                issued + settings.tolerance().toSeconds());
    }

    /** A made-up code shows whether the client is accepted. */
    @Override
    public String probe() {
        metadata.get().require("authorization_endpoint");
        int keys = tokens.keyCount();
        ProviderHttp.Answer reply = client.post(
                "token_endpoint",
                Map.of(
                        "grant_type",
                        "authorization_code",
                        "code",
                        "gatehouse-check",
                        "redirect_uri",
                        "https://localhost/",
                        "code_verifier",
                        new CodeVerifier().getValue()));
        if (reply.status() != 400 || reply.json().text("error").orElse("").endsWith("_client")) {
            throw new SourceUnavailableException(
                    "The provider does not accept clientId with its secret or key: " + reply + ".");
        }
        return "It publishes " + keys + (keys == 1 ? " key" : " keys") + ", and accepts the client "
                + settings.clientId() + ".";
    }
}
