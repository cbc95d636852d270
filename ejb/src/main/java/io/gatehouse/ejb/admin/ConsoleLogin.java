package io.gatehouse.ejb.admin;

import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.ejb.ConsoleSettings;
import io.gatehouse.ejb.Installation;
import io.gatehouse.ejb.Throttles;
import io.gatehouse.ejb.identity.SecondFactors;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.persistence.users.UserDirectory;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Evidence;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.flow.Unenrolled;
import io.gatehouse.realm.passkey.PasskeyStep;
import io.gatehouse.realm.passkey.Passkeys;
import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.password.PasswordPolicy;
import io.gatehouse.realm.password.StoredPasswords;
import io.gatehouse.realm.steps.ChangePasswordStep;
import io.gatehouse.realm.steps.PasswordStep;
import io.gatehouse.realm.steps.Verdicts;
import io.gatehouse.realm.users.JdbcRealm;
import io.gatehouse.realm.users.User;
import io.gatehouse.realm.users.UserTables;
import io.gatehouse.realm.users.Verification;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.ConcurrencyManagement;
import jakarta.ejb.ConcurrencyManagementType;
import jakarta.ejb.EJB;
import jakarta.ejb.Singleton;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Decides who may enter the console. It is asked before anybody is logged in, so it demands no role. */
@Singleton
@ConcurrencyManagement(ConcurrencyManagementType.BEAN)
@TransactionManagement(TransactionManagementType.BEAN)
public class ConsoleLogin {
    public static final String REALM = "console";
    public static final String NO_ROLE = "error.noRole";
    /** Asks for a password in place of one that the policy does not allow. */
    public static final Dialog NEW_PASSWORD = Dialog.of("AuthNewPasswordDialog", "title.changepassword");
    /** The output of a flow that has set a new password. That voids the user's logins, this one included. */
    public static final String PASSWORD_CHANGED = "gatehouse.passwordChanged";

    private static final int SECOND_FACTOR_STAGE = 2;
    private static final String WEAK_NOTE = "gatehouse.weakPassword";
    /** A refusal for a lock costs its sender nothing, and the failures before it are in the log. The others are typing errors in a new password. */
    private static final Set<String> NOT_AUDITED = Set.of("error.throttled", "error.mismatch", "error.length");

    @EJB
    Installation installation;

    private UserDirectory directory;
    private AuditStore audit;
    private JdbcRealm users;
    private SecondFactors factors;
    private Flow flow;

    @PostConstruct
    void start() {
        GatewayDatabase database = installation.database();
        directory = new UserDirectory(database.pool());
        audit = new AuditStore(database.pool());
        users = new JdbcRealm(
                Throttles.jdbc(database.pool()),
                new JdbcRealm.Options(UserTables.OWN, StoredPasswords.ANY, true),
                Throttles.ofConsole(database));
        factors = SecondFactors.of(
                database, database.userDataKey(), TotpStore.OWN_USERS, users.throttle(), user -> false);
        flow = flowOf(List.of(
                stage(
                        this::checkPassword,
                        factors.passkeyAlone(name -> admitted(name).isPresent())),
                stage(context -> context.user().flatMap(this::admitted).isPresent()
                        ? new Outcome.Passed()
                        : new Outcome.Denied(NO_ROLE)),
                factors.whicheverIsOwned(
                        ConsoleSettings.ofProcess(installation.settings().home())
                                        .requiresTotp()
                                ? Unenrolled.ENROL
                                : Unenrolled.SKIP),
                // After the second factor, so that a guessed password alone cannot take the account over.
                stage(this::replaceWeakPassword)));
    }

    private Outcome checkPassword(StepContext context) {
        Outcome outcome = new PasswordStep(users).run(context);
        if (outcome instanceof Outcome.Passed
                && !PasswordPolicy.allows(
                        context.input(PasswordStep.PASSWORD_FIELD).orElse(""))) {
            context.notes().put(WEAK_NOTE, "true");
        }
        return outcome;
    }

    private Outcome replaceWeakPassword(StepContext context) {
        if (!context.notes().containsKey(WEAK_NOTE)) {
            return new Outcome.Passed();
        }
        return ChangePasswordStep.withNewPassword(context, NEW_PASSWORD, PasswordPolicy.MIN_LENGTH, wanted -> {
            if (!users.changePassword(context.user().orElseThrow(), wanted)) {
                return new Outcome.Denied("error.credentials");
            }
            directory.revokeLogins(context.user().orElseThrow());
            context.outputs().put(PASSWORD_CHANGED, "true");
            return new Outcome.Passed();
        });
    }

    private static List<Flow.Step> stage(LoginStep... alternatives) {
        return Stream.of(alternatives)
                .map(step -> new Flow.Step(step, Map.of()))
                .toList();
    }

    private static Flow flowOf(List<List<Flow.Step>> stages) {
        return new Flow(REALM, "authenticate", "", stages);
    }

    /** For the host at which the caller has opened the console. */
    public Passkeys passkeys(String origin) {
        return Passkeys.at(factors.passkeys(), origin);
    }

    /** Whether the user's password and, if they own one, a second factor are among the inputs. */
    public boolean isProvedBy(String user, Map<String, String> inputs, String address) {
        return flowOf(List.of(stage(new PasswordStep(users)), factors.whicheverIsOwned(Unenrolled.SKIP)))
                        .advance(Progress.start(Optional.of(user)), evidence(inputs, address))
                        .outcome()
                instanceof Outcome.Passed;
    }

    /** The account, if it is enabled and has one of the console's roles. */
    public Optional<UserDirectory.Account> admitted(String name) {
        return Optional.of(name)
                .filter(User::isPossibleName)
                .flatMap(directory::find)
                .filter(account -> !account.disabled() && !rolesOf(account).isEmpty());
    }

    public Set<String> rolesOf(UserDirectory.Account account) {
        return Stream.of(AdminBean.ADMIN, AdminBean.AUDITOR)
                .filter(account.groups()::contains)
                .collect(Collectors.toSet());
    }

    /** Where the flow goes on for somebody whom a provider has vouched for: at the second factor. Nothing without a role. */
    public Optional<Progress> after(ConsoleProviders.Person person, String address) {
        if (person.roles().isEmpty()) {
            audit.add(AuditEvent.now(
                    AuditEvent.Kind.FAILED_LOGIN,
                    new AuditEvent.Actor(person.name(), address, ""),
                    "Failed to log in",
                    "The console",
                    "Neither admin nor auditor."));
            return Optional.empty();
        }
        return Optional.of(new Progress(
                SECOND_FACTOR_STAGE,
                Optional.of(person.id()),
                Map.of(OutsideIdentity.NAME_NOTE, person.name()),
                Map.of()));
    }

    /** Takes one form of the login, to which the caller adds the {@link PasskeyStep#ORIGIN}. May throw {@link HashingGate.BusyException}. */
    public Flow.Result advance(Progress progress, Map<String, String> inputs, String address) {
        Flow.Result result = flow.advance(progress, evidence(inputs, address));
        AuditEvent.Actor actor = new AuditEvent.Actor(
                Optional.ofNullable(result.progress().notes().get(OutsideIdentity.NAME_NOTE))
                        .or(result.progress()::user)
                        .orElse(User.normalise(inputs.getOrDefault(PasswordStep.USER_FIELD, ""))),
                address,
                "");
        if (result.progress().outputs().containsKey(PASSWORD_CHANGED)) {
            audit.add(AuditEvent.now(
                    AuditEvent.Kind.CHANGE,
                    actor,
                    "Changed their own password",
                    result.progress().user().orElseThrow(),
                    ""));
        } else if (result.outcome() instanceof Outcome.Passed) {
            audit.add(AuditEvent.now(AuditEvent.Kind.LOGIN, actor, "Logged in", "The console", ""));
        }
        Verdicts.errorOf(result.outcome())
                .filter(error -> !NOT_AUDITED.contains(error))
                .ifPresent(error -> audit.add(AuditEvent.now(
                        AuditEvent.Kind.FAILED_LOGIN,
                        actor,
                        "Failed to log in",
                        "The console",
                        error.equals(NO_ROLE) ? "Neither admin nor auditor." : Verdicts.inWords(error))));
        return result;
    }

    /** One step of setting up an authenticator for a user who is logged in. */
    public Flow.Result enrol(Progress progress, Map<String, String> inputs, String address) {
        return flowOf(List.of(stage(factors.totp("Gatehouse", Unenrolled.ENROL, false))))
                .advance(progress, evidence(inputs, address));
    }

    public boolean isPasswordOf(String user, String password, String address) {
        return users.verify(user, password, Cidr.clientNetwork(address)) instanceof Verification.Accepted;
    }

    private static Evidence evidence(Map<String, String> inputs, String address) {
        return new Evidence(
                inputs,
                name -> Optional.empty(),
                Map.of(PasskeyStep.ORIGIN, inputs.getOrDefault(PasskeyStep.ORIGIN, "")),
                Cidr.clientNetwork(address),
                Optional.empty(),
                Optional::empty);
    }
}
