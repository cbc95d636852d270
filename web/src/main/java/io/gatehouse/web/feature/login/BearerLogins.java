package io.gatehouse.web.feature.login;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.http.Refusal;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.oidc.BearerStep;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.feature.login.realm.Realm;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Logins by an access token, each for one request. Verdicts and signed tokens are remembered in memory only. */
final class BearerLogins {
    private static final Pattern CREDENTIALS = Pattern.compile("(?i)bearer +([\\w.~+/-]+=*)");
    private static final int MAX_CHARACTERS = 8 << 20;
    private static final int BYTES_FOR_AN_ENTRY = 600;
    /** A refusal may be due to a key that is new, or a clock that is ahead. */
    private static final long LONGEST_REFUSAL_SECONDS = 5;

    private sealed interface Verdict {
        long until();
    }

    /** {@code login} is the last one that was signed for it, from these {@code outputs}. */
    private record Accepted(OutsideIdentity identity, long until, Map<String, String> outputs, Optional<Login> login)
            implements Verdict {}

    private record Refused(int status, String reason, long until) implements Verdict {}

    private final Flow flow;
    private final List<BearerStep> steps;
    private final Dialogue dialogue;
    private final Cache<String, Verdict> verdicts = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(MAX_CHARACTERS)
            .<String, Verdict>weigher((hash, verdict) -> BYTES_FOR_AN_ENTRY
                    + (verdict instanceof Accepted accepted
                            ? 2
                                    * accepted.login
                                            .map(login -> login.values().values().stream()
                                                    .mapToInt(String::length)
                                                    .sum())
                                            .orElse(0)
                            : 0))
            .expireAfterWrite(Duration.ofHours(1))
            .build();

    BearerLogins(Realm realm, Dialogue dialogue) {
        this.flow = realm.flow(Method.AUTHENTICATE).orElseThrow();
        this.steps = flow.stepsOf(0, BearerStep.class);
        this.dialogue = dialogue;
    }

    boolean appliesTo(Exchange exchange) {
        return !steps.isEmpty()
                && requireNonNullElse(exchange.headers().first("Authorization"), "")
                        .matches("(?is)bearer(\\s.*)?");
    }

    /** Refuses as RFC 6750 says. */
    Login logIn(LoginContext context) {
        Matcher credentials =
                CREDENTIALS.matcher(requireNonNull(context.exchange().headers().first("Authorization"))
                        .strip());
        if (!credentials.matches()) {
            throw refusal(400, flow.realm(), "The Authorization header holds no token.");
        }
        String token = credentials.group(1);
        String hash = Secrets.text(Secrets.sha256(token));
        Verdict verdict = verdicts.getIfPresent(hash);
        if (verdict == null || context.now() >= verdict.until()) {
            verdict = judge(token, context.now());
            verdicts.put(hash, verdict);
        }
        if (verdict instanceof Refused refused) {
            throw refusal(refused.status, flow.realm(), refused.reason);
        }
        Accepted accepted = (Accepted) verdict;
        Progress progress = passFlow(context, accepted.identity);
        return accepted.login
                .filter(login -> accepted.outputs.equals(progress.outputs()) && !login.isHalfSpent(context.now()))
                .orElseGet(() -> {
                    Login login = signed(context, accepted.identity, progress).with(Login.ACCESS_TOKEN, token);
                    verdicts.put(
                            hash,
                            new Accepted(accepted.identity, accepted.until, progress.outputs(), Optional.of(login)));
                    return login;
                });
    }

    /** A token that does not say whose it is goes only to the first provider, so that no other learns it. */
    private Verdict judge(String token, long now) {
        BearerStep step = steps.stream()
                .filter(each -> each.provider().isNamedIn(token, each.audience()))
                .findFirst()
                .orElse(steps.get(0));
        long until = now + step.cacheTime().toSeconds();
        try {
            BearerStep.Verified verified = step.verify(token);
            return new Accepted(verified.identity(), Math.min(until, verified.expiresAt()), Map.of(), Optional.empty());
        } catch (RejectedException e) {
            return new Refused(e.isGenuine() ? 403 : 401, e.reason(), Math.min(until, now + LONGEST_REFUSAL_SECONDS));
        }
    }

    private Progress passFlow(LoginContext context, OutsideIdentity identity) {
        Flow.Result result = flow.advance(
                identity.offeredIn(Progress.start(Optional.empty()), BearerStep.class),
                dialogue.evidence.read(
                        context.exchange(), context.exchange().origin(), context.request(), false, Optional.empty()));
        if (!(result.outcome() instanceof Outcome.Passed)
                || !result.progress().user().equals(Optional.of(identity.id()))) {
            throw refusal(403, flow.realm(), "This login has a further step, which a token does not pass.");
        }
        return result.progress();
    }

    private Login signed(LoginContext context, OutsideIdentity identity, Progress progress) {
        Issuer issuer = context.issuer();
        Login login = issuer.begin(identity.name(), dialogue.settings.get(DialogueParameters.ENTRY_POINT), 0)
                .as(identity);
        return issuer.signed(
                issuer.withResults(login, progress, name -> Optional.empty()),
                identity.groups(),
                context.realm().raised(flow.level(), identity.level()),
                Set.of());
    }

    static Refusal refusal(int status, String realm, String reason) {
        String error = status == 400 ? "invalid_request" : status == 401 ? "invalid_token" : "insufficient_scope";
        return new Refusal(status, reason)
                .withHeader(
                        "WWW-Authenticate",
                        BearerStep.challenge(realm) + ", error=\"" + error + "\", error_description=\""
                                + reason.replaceAll("[^ !#-\\[\\]-~]", "?") + "\"");
    }
}
