package io.gatehouse.web.feature.login;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.Refusal;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.feature.login.realm.Realm;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Lets a request pass only with one of some roles, and offers the step-up that would give one. */
final class SecurityRoleFilter implements GatewayFilter {
    static final Parameter<List<String>> REQUIRED = Parameter.of(
                    "RolesRequired",
                    ValueTypes.GROUP_NAMES,
                    "Roles or authentication levels, of which one is enough. Map a second filter to demand both.")
            .byDefault("");
    static final Parameter<List<String>> FORBIDDEN = Parameter.of(
                    "RolesForbidden", ValueTypes.GROUP_NAMES, "Whoever holds one of these gets 403.")
            .byDefault("");
    private static final Parameter<Boolean> ACQUIRE = Parameter.of(
            "DynamicRoleAcquire",
            BOOLEAN,
            "Offers a step-up if that would give a role. On if AuthenticationServlet is set.");
    private static final Parameter<Boolean> DROP_LOST = Parameter.of(
                    "DynamicRoleAcquire.CheckRoleRemoval",
                    BOOLEAN,
                    "At a step-up, also takes away the roles that the user has lost since the login.")
            .byDefault("false");
    private static final Parameter<Boolean> INVALIDATE = Parameter.of(
                    "InvalidateOnError", BOOLEAN, "Ends the session when a step denies the step-up.")
            .byDefault("true");

    static final ComponentType TYPE = ComponentType.filter(
                    "SecurityRoleFilter",
                    "Demands a role or an authentication level of the login before it.",
                    ComponentType.join(
                            List.of(
                                    REQUIRED,
                                    FORBIDDEN,
                                    ACQUIRE,
                                    DROP_LOST,
                                    INVALIDATE,
                                    DialogueParameters.SERVICE,
                                    DialogueParameters.RENDERER,
                                    DialogueParameters.REALM,
                                    Parameter.noEffect(
                                            "EntryPointID", "The token keeps the entry point of the login.")),
                            DialogueParameters.SHARED),
                    SecurityRoleFilter::new)
            .playing(Roles.GUARD)
            .reviewedBy(DialogueParameters::review)
            .reviewedBy(SecurityRoleFilter::review);

    private final Settings settings;
    private final Authentication.Terms terms;
    private final ClientCertificates certificates;
    private final Optional<Dialogue> dialogue;

    private SecurityRoleFilter(Setup setup) {
        settings = setup.settings();
        terms = DialogueParameters.terms(setup);
        setup.registry().nameRoles(setup.get(REQUIRED));
        setup.registry().nameRoles(setup.get(FORBIDDEN));
        certificates = new ClientCertificates(setup);
        dialogue = acquires(settings)
                ? Optional.of(new Dialogue(
                        setup, certificates, new LoginCompleter.Policy(login -> login, setup.get(DROP_LOST))))
                : Optional.empty();
    }

    static boolean acquires(Settings settings) {
        return settings.find(ACQUIRE).orElse(settings.isSet(DialogueParameters.SERVICE));
    }

    private static void review(Review review) {
        if (!review.settings().isSet(FORBIDDEN)) {
            review.require(REQUIRED, "unless RolesForbidden is set");
        }
        if (acquires(review.settings())) {
            review.require(DialogueParameters.SERVICE, "for a step-up");
            review.require(DialogueParameters.RENDERER, "for a step-up");
        }
        RoleReview.run(review, REQUIRED, DialogueParameters.REALM);
        RoleReview.run(review, FORBIDDEN, DialogueParameters.REALM);
        review.needsBefore(Roles.LOGIN, "everyone is refused there");
        review.belongsBefore(Roles.CACHE, "it can hand out pages to users without the role");
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        Authentication authentication = exchange.get(Authentication.class)
                .filter(found -> settings.find(DialogueParameters.REALM)
                        .orElse(found.realm().name())
                        .equals(found.realm().name()))
                .filter(found -> settings.find(DialogueParameters.STATE_KEY)
                        .orElse(found.slot().stateKey())
                        .equals(found.slot().stateKey()))
                .orElseThrow(() -> new Refusal(403, "You are not logged in to the realm that this page needs."));
        // Whether TLS is needed is the login filter's decision, unless this one says otherwise.
        if (settings.isSet(DialogueParameters.SECURE)) {
            DialogueParameters.requireTls(settings, exchange);
        }
        LoginContext context = new LoginContext(
                exchange,
                new LoginRequest(exchange),
                authentication.issuer(),
                authentication.slot(),
                Optional.of(authentication.login()),
                certificates.shown(exchange));
        certificates.checkAgainst(authentication.login(), context.certificate());
        Optional<Login> login =
                isEnough(context, authentication.login()) ? context.login() : stepUp(context, authentication.login());
        if (login.isPresent()) {
            if (!isEnough(context, login.get())) {
                throw denial(context, login.get());
            }
            new Authentication(
                            authentication.issuer(),
                            authentication.slot(),
                            login.get(),
                            authentication.terms().and(terms))
                    .announce(exchange);
            next.proceed();
        }
    }

    private boolean isEnough(LoginContext context, Login login) {
        Realm realm = context.realm();
        if (holdsAny(realm, login.roles(), login.level(), FORBIDDEN)) {
            throw denial(context, login);
        }
        return settings.get(REQUIRED).isEmpty() || holdsAny(realm, login.roles(), login.level(), REQUIRED);
    }

    private boolean holdsAny(Realm realm, Set<String> roles, String level, Parameter<List<String>> wanted) {
        return settings.get(wanted).stream().anyMatch(name -> realm.roles().holds(roles, level, name));
    }

    /** Nobody is asked for a second factor that would not help them. */
    private Optional<Login> stepUp(LoginContext context, Login login) throws IOException, ServletException {
        Realm realm = context.realm();
        Flow flow = realm.flows(Method.STEPUP)
                .filter(any -> dialogue.isPresent() && !login.isByBearerToken())
                .filter(higher -> !realm.roles().reaches(login.level(), higher.level()))
                .filter(higher -> holdsAny(
                        realm, realm.roles().roles(login.list(Login.GROUPS), higher.level()), higher.level(), REQUIRED))
                .findFirst()
                .orElseThrow(() -> denial(context, login));
        Optional<String> detour = certificates.detour(context.certificate());
        if (detour.isPresent()) {
            dialogue.orElseThrow().redirects.send(context.exchange(), flow.method(), detour.get());
            return Optional.empty();
        }
        Dialogue.Ending ending = dialogue.orElseThrow().hold(context, flow, new FlowHandler.Hooks() {
            @Override
            public void denied() {
                if (settings.get(INVALIDATE)) {
                    context.session().end();
                }
            }
        });
        return ending instanceof Dialogue.Ending.Admitted admitted ? Optional.of(admitted.login()) : Optional.empty();
    }

    /** Only the logs name the roles. */
    private Refusal denial(LoginContext context, Login login) {
        String reason = "You do not have the role that this page needs.";
        if (login.isByBearerToken()) {
            return BearerLogins.refusal(403, login.text(Login.REALM), reason);
        }
        String missing = settings.get(FORBIDDEN).stream()
                .filter(name -> context.realm().roles().holds(login.roles(), login.level(), name))
                .findFirst()
                .map("holds the forbidden role "::concat)
                .orElse("lacks the role " + String.join(" or ", settings.get(REQUIRED)));
        return AccountHtml.denial(
                context.exchange(),
                login,
                new Refusal(403, reason, new IllegalStateException(login.user() + " " + missing)));
    }
}
