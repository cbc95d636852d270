package io.gatehouse.web.feature.login;

import io.gatehouse.ejb.Throttles;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.persistence.users.PasswordLinks;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.passkey.PasskeyStep;
import io.gatehouse.realm.passkey.Passkeys;
import io.gatehouse.realm.password.Argon2id;
import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.password.PasswordPolicy;
import io.gatehouse.realm.steps.ChangePasswordStep;
import io.gatehouse.realm.users.Throttle;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.feature.login.realm.Realm;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where an administrator's one-time link leads. Opening it uses nothing up, since mail filters open links. */
record LinkPage(Services services) implements Registry.Endpoint {
    private static final Dialog PASSWORD = Dialog.of(
            "AuthNewPasswordDialog",
            "title.setPassword",
            Dialog.Element.of(Dialog.Kind.PW_TEXT, "isiwebnewpw1", "label.newPassword"),
            Dialog.Element.of(Dialog.Kind.PW_TEXT, "isiwebnewpw2", "label.repeatPassword"),
            Dialog.Element.of(Dialog.Kind.SUBMIT, "submit", "button.continue"));

    @Override
    public void serve(Exchange exchange) throws IOException {
        AccountHtml.requireOwnWindow(exchange);
        IdentityCreationFilter filter = AccountPage.entrancesOfHost(exchange)
                .flatMap(AccountPage::loginFilters)
                .filter(each -> each.realm().directory().equals(TotpStore.OWN_USERS))
                .findFirst()
                .orElseThrow(() -> new Refusal(404, "This host has no login for the gateway's own users."));
        DialogueParameters.requireTls(filter.dialogue.settings, exchange);
        Optional<LoginHost> elsewhere = filter.loginHost.filter(host -> !host.is(exchange));
        if (elsewhere.isPresent()) {
            exchange.redirect(
                    302,
                    elsewhere.get().origin(exchange).url() + exchange.target().raw());
            return;
        }
        String token = new LoginRequest(exchange).inQuery("token").orElse("");
        String user = links().userOf(token).orElseThrow(LinkPage::spent);
        AccountHtml html = new AccountHtml(exchange, filter.dialogue.renderer.brand());
        Outcome outcome = new Flow(
                        filter.realm().name(),
                        "link",
                        "",
                        List.of(List.of(new Flow.Step(step(filter.realm(), exchange, user, token), Map.of()))))
                .advance(Progress.start(Optional.of(user)), html.evidence())
                .outcome();
        html.ask(
                outcome instanceof Outcome.Passed
                        ? Dialogue.notice(
                                "title.account",
                                Dialog.Kind.INFO,
                                "info.ready",
                                "button.login",
                                AccountPage.addressFor(filter.realm()))
                        : AccountHtml.dialogOf(outcome)
                                .preceded(new Dialog.Element(Dialog.Kind.INFO, "user", "info.linkFor", user)),
                PercentCoding.printable(exchange.target().raw()));
    }

    private PasswordLinks links() {
        return new PasswordLinks(services.database().pool());
    }

    /** Where the login begins with a passkey the link makes a passkey, but never beside a second factor that the person owns. */
    private LoginStep step(Realm realm, Exchange exchange, String user, String token) {
        if (realm.needsPasskeyToLogIn()) {
            if (realm.factors().hasAny(user)) {
                throw new Refusal(
                        403,
                        "You have a passkey or an authenticator already. If it is lost, ask your administrator to remove it.");
            }
            return context -> {
                Outcome outcome = PasskeyStep.enrol(
                        context,
                        Passkeys.at(
                                realm.factors().passkeys(), exchange.origin().url()));
                if (outcome instanceof Outcome.Passed) {
                    use(token, exchange, user, "Used a link to add a passkey");
                }
                return outcome;
            };
        }
        return context -> ChangePasswordStep.withNewPassword(context, PASSWORD, PasswordPolicy.MIN_LENGTH, password -> {
            String hash = HashingGate.pass(() -> Argon2id.hash(password));
            use(token, exchange, user, "Used a link to set their password");
            services.database().users().setPassword(user, hash);
            Throttles.guarding(services.database(), TotpStore.OWN_USERS)
                    .forEach(throttle -> throttle.unlock(user, Throttle.Secret.PASSWORD));
            return new Outcome.Passed();
        });
    }

    private void use(String token, Exchange exchange, String user, String action) {
        if (!links().use(token)) {
            throw spent();
        }
        AccountPage.audit(services, exchange, user, action, "");
    }

    private static Refusal spent() {
        return new Refusal(
                410, "This link has been used, or its time is over. Please ask your administrator for a new one.");
    }
}
