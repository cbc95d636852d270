package io.gatehouse.admin.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.ejb.admin.ConsoleLogin;
import io.gatehouse.ejb.admin.ConsoleProviders;
import io.gatehouse.realm.password.PasswordPolicy;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.inject.Named;
import java.net.URLEncoder;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the login page shows. Its forms go to the JASPIC module. */
@Named
@RequestScoped
public class LoginPage {

    @EJB
    ConsoleProviders providers;

    @EJB
    ConsoleLogin login;

    public String getPasskeyOptions() {
        return login.passkeys(Browser.origin(Browser.request())).requestOptions(Optional.empty(), true);
    }

    public List<ConsoleProviders.Choice> getProviders() {
        return providers.choices();
    }

    public String linkTo(ConsoleProviders.Choice provider) {
        return Browser.request().getContextPath() + ProviderDialogue.START + "?provider=" + provider.key() + "&next="
                + URLEncoder.encode(LoginDialogue.ownPage(Browser.parameter("next")), UTF_8);
    }

    public boolean isNewPasswordDue() {
        return LoginDialogue.Pending.of(Browser.request())
                .filter(pending -> pending.dialog().name().equals(ConsoleLogin.NEW_PASSWORD.name()))
                .isPresent();
    }

    /** Null while a password is asked for. */
    public @Nullable SecondFactor getSecondFactor() {
        return LoginDialogue.Pending.of(Browser.request())
                .filter(pending -> !isNewPasswordDue())
                .map(pending -> SecondFactor.of(pending.dialog()))
                .orElse(null);
    }

    public String getError() {
        return switch (Browser.parameter("note")) {
            case "error.credentials" -> "The user name or the password is wrong.";
            case "error.passkey" -> "The passkey was not accepted.";
            case "error.unfit" ->
                "Your passkeys are for another host name. Open the console there, or have them removed.";
            case "error.code" -> "That code is wrong, or has been used.";
            case "error.throttled" -> "There have been too many failed attempts. Please try again in a few minutes.";
            case "error.uncheckable" -> "This password cannot be checked. The gateway's log says why.";
            case ProviderDialogue.FAILED -> "The login through the provider has failed. The gateway's log says why.";
            case "error.mismatch" -> "The two new passwords differ.";
            case "error.length" -> PasswordPolicy.RULE;
            case ConsoleLogin.NO_ROLE -> "The console is for members of the groups admin and auditor.";
            default -> "";
        };
    }
}
