package io.gatehouse.web.csrf;

import static io.gatehouse.web.csrf.CsrfParameters.ALL;
import static io.gatehouse.web.csrf.CsrfParameters.CHECK_MILESTONES;
import static io.gatehouse.web.csrf.CsrfParameters.INJECT;
import static io.gatehouse.web.csrf.CsrfParameters.MILESTONES;
import static io.gatehouse.web.csrf.CsrfParameters.NAME;
import static io.gatehouse.web.csrf.CsrfParameters.ORIGIN;
import static io.gatehouse.web.csrf.CsrfParameters.PAYLOAD_ONLY;
import static io.gatehouse.web.csrf.CsrfParameters.POLICY;
import static io.gatehouse.web.csrf.CsrfParameters.REFERER;
import static io.gatehouse.web.csrf.CsrfParameters.REVISIT;
import static io.gatehouse.web.csrf.CsrfParameters.TRUSTED;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.web.body.BodyRewriting;
import io.gatehouse.web.component.ComponentType;
import io.gatehouse.web.component.GatewayFilter;
import io.gatehouse.web.component.Setup;
import io.gatehouse.web.csrf.Reaction.Failure;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Next;
import io.gatehouse.web.http.RequestTarget;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Refuses requests that another site has made the browser send. */
public final class CsrfFilter implements GatewayFilter {
    public static final ComponentType TYPE = ComponentType.filter(
                    "CSRFFilter",
                    "Refuses forged requests: by Referer, by Origin, by an id in each request, and by their order.",
                    ALL,
                    CsrfFilter::new)
            .reviewedBy(CsrfParameters::review);

    private final Settings settings;
    private final Optional<IdCheck> idCheck;
    private final Optional<Milestones> milestones;

    /** The filters that have run for a request; two mappings of one may fit it. */
    private record Ran(Set<CsrfFilter> filters) {}

    private CsrfFilter(Setup setup) {
        settings = setup.settings();
        idCheck = setup.get(INJECT) ? Optional.of(IdCheck.of(setup)) : Optional.empty();
        milestones = Optional.of(
                        new Milestones(setup.get(MILESTONES), setup.get(REVISIT), "@milestones/" + setup.key()))
                .filter(any -> setup.get(CHECK_MILESTONES));
    }

    /** The parameters that the scripts of a context add to links. */
    public static Set<String> parameterNames(ContextConfig context) {
        return context.webApp().filters().values().stream()
                .filter(filter -> filter instanceof ComponentConfig.Declared
                        && filter.className().equals(TYPE.declaration().name()))
                .map(filter -> ((ComponentConfig.Declared) filter).settings())
                .filter(settings -> settings.get(INJECT))
                .map(settings -> settings.get(NAME))
                .collect(Collectors.toUnmodifiableSet());
    }

    static boolean fitsAnyReading(TextPattern pattern, RequestTarget target) {
        return pattern.test(target.path()) || target.otherReadings().stream().anyMatch(pattern::test);
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        Ran ran = exchange.get(Ran.class).orElseGet(() -> new Ran(new HashSet<>()));
        exchange.put(Ran.class, ran);
        Provenance provenance = new Provenance(exchange, settings.get(TRUSTED));
        if (!ran.filters.add(this)) {
            next.proceed();
        } else if (goesOn(
                        provenance.passesReferer(settings.get(REFERER).value(exchange)),
                        Failure.REFERER_MISMATCH,
                        "",
                        exchange)
                && goesOn(
                        !settings.get(ORIGIN).value(exchange) || provenance.passesOrigin(),
                        Failure.ORIGIN_MISMATCH,
                        "",
                        exchange)) {
            if (idCheck.isPresent()) {
                checkId(idCheck.get(), provenance, next);
            } else if (passesMilestones(exchange)) {
                next.proceed();
            }
        }
    }

    private void checkId(IdCheck check, Provenance provenance, Next next) throws IOException, ServletException {
        Exchange exchange = provenance.exchange();
        IdCheck.Sent sent = check.take(exchange);
        boolean valid = check.holdsValid(sent, exchange);
        String detail = sent.ids().isEmpty() ? "It has no id." : "Its id is not this session's.";
        if (goesOn(valid || !check.isNeeded(exchange), Failure.ID_MISMATCH, detail, exchange)
                && passesMilestones(exchange)) {
            // Otherwise an open redirect of the application would add the id to a URL of the attacker's choice.
            boolean trusted = valid
                    || (settings.get(PAYLOAD_ONLY) && !IdCheck.hasPayload(exchange))
                    || !provenance.mayBeSteered();
            BodyRewriting.around(
                    exchange, new IdRewriter(check, exchange, new IdRewriter.Request(sent.inAddress(), trusted)), next);
        }
    }

    private boolean passesMilestones(Exchange exchange) {
        return goesOn(
                milestones.map(order -> order.pass(exchange)).orElse(true), Failure.MILESTONE_MISMATCH, "", exchange);
    }

    private boolean goesOn(boolean passed, Failure failure, String detail, Exchange exchange) {
        return passed || Reaction.to(failure, settings.get(POLICY)).apply(exchange, detail);
    }
}
