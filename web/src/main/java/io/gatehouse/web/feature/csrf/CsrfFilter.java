package io.gatehouse.web.feature.csrf;

import static io.gatehouse.web.feature.csrf.CsrfParameters.ALL;
import static io.gatehouse.web.feature.csrf.CsrfParameters.CHECK_MILESTONES;
import static io.gatehouse.web.feature.csrf.CsrfParameters.INJECT;
import static io.gatehouse.web.feature.csrf.CsrfParameters.MILESTONES;
import static io.gatehouse.web.feature.csrf.CsrfParameters.NAME;
import static io.gatehouse.web.feature.csrf.CsrfParameters.ORIGIN;
import static io.gatehouse.web.feature.csrf.CsrfParameters.PAYLOAD_ONLY;
import static io.gatehouse.web.feature.csrf.CsrfParameters.POLICY;
import static io.gatehouse.web.feature.csrf.CsrfParameters.REFERER;
import static io.gatehouse.web.feature.csrf.CsrfParameters.REVISIT;
import static io.gatehouse.web.feature.csrf.CsrfParameters.TRUSTED;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.persistence.links.Need;
import io.gatehouse.persistence.links.RefusedUrlStore;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.RefusalLog;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.feature.csrf.Reaction.Failure;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/** Refuses requests that another site has made the browser send. */
final class CsrfFilter implements GatewayFilter {
    static final ComponentType TYPE = ComponentType.filter(
                    "CSRFFilter",
                    "Refuses forged requests: by Referer, by Origin, by an id in each request, and by their order.",
                    ALL,
                    CsrfFilter::new)
            .playing(Roles.GUARD)
            .reviewedBy(CsrfParameters::review);

    private final Settings settings;
    private final Optional<IdCheck> idCheck;
    private final Optional<Milestones> milestones;
    private final RefusalLog record;

    /** The filters that have run for a request; two mappings of one may fit it. */
    private record Ran(Set<CsrfFilter> filters) {}

    private CsrfFilter(Setup setup) {
        settings = setup.settings();
        record = new RefusalLog(setup);
        idCheck = setup.get(INJECT) ? Optional.of(IdCheck.of(setup)) : Optional.empty();
        milestones = Optional.of(
                        new Milestones(setup.get(MILESTONES), setup.get(REVISIT), "@milestones/" + setup.key()))
                .filter(any -> setup.get(CHECK_MILESTONES));
        if (setup.get(INJECT)) {
            setup.registry().reserveParameter(setup.context(), setup.get(NAME));
        }
    }

    static boolean fitsAnyReading(TextPattern pattern, RequestTarget target) {
        return pattern.test(target.path()) || target.otherReadings().stream().anyMatch(pattern::test);
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        Ran ran = exchange.get(Ran.class).orElseGet(() -> new Ran(new HashSet<>()));
        exchange.put(Ran.class, ran);
        RequestSource source = new RequestSource(exchange, settings.get(TRUSTED));
        if (!ran.filters.add(this)) {
            next.proceed();
        } else if (goesOn(
                        source.passesReferer(settings.get(REFERER).value(exchange)),
                        Failure.REFERER_MISMATCH,
                        "",
                        exchange)
                && goesOn(
                        !settings.get(ORIGIN).value(exchange) || source.passesOrigin(),
                        Failure.ORIGIN_MISMATCH,
                        "",
                        exchange)) {
            if (idCheck.isPresent()) {
                checkId(idCheck.get(), source, next);
            } else if (passesMilestones(exchange)) {
                next.proceed();
            }
        }
    }

    private void checkId(IdCheck check, RequestSource source, Next next) throws IOException, ServletException {
        Exchange exchange = source.exchange();
        IdCheck.Sent sent = check.take(exchange);
        boolean valid = check.holdsValid(sent, exchange);
        String detail = sent.ids().isEmpty() ? "It has no id." : "Its id is not this session's.";
        if (goesOn(valid || !check.isNeeded(exchange), Failure.ID_MISMATCH, detail, exchange)
                && passesMilestones(exchange)) {
            // Otherwise an open redirect of the application would add the id to a URL of the attacker's choice.
            boolean trusted =
                    valid || (settings.get(PAYLOAD_ONLY) && !IdCheck.hasPayload(exchange)) || !source.mayBeSteered();
            BodyRewriting.around(
                    exchange, new IdRewriter(check, exchange, new IdRewriter.Request(sent.inAddress(), trusted)), next);
        }
    }

    private boolean passesMilestones(Exchange exchange) {
        return goesOn(
                milestones.map(order -> order.pass(exchange)).orElse(true), Failure.MILESTONE_MISMATCH, "", exchange);
    }

    private boolean goesOn(boolean passed, Failure failure, String detail, Exchange exchange) {
        if (passed) {
            return true;
        }
        Reaction reaction = Reaction.to(failure, settings.get(POLICY));
        if (reaction.action() == Reaction.Action.TRACE) {
            String path = exchange.target().path();
            // Only a request of this site's own that lacks the id teaches something.
            boolean teaches =
                    failure == Failure.ID_MISMATCH && new RequestSource(exchange, settings.get(TRUSTED)).passesOrigin();
            exchange.reply()
                    .always(reply -> record.add(
                            exchange,
                            teaches && reply.status() < 400
                                    ? RefusedUrlStore.Outcome.ACCEPTED
                                    : RefusedUrlStore.Outcome.FAILED,
                            path,
                            failure.name(),
                            Need.NOTHING));
        }
        return reaction.apply(exchange, detail);
    }
}
