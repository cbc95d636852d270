package io.gatehouse.ejb.admin;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.ejb.Throttles;
import io.gatehouse.ejb.identity.StoredPasskeys;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.users.PasswordLinks;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.persistence.users.UserDirectory;
import io.gatehouse.realm.password.Argon2id;
import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.password.PasswordPolicy;
import io.gatehouse.realm.users.Throttle;
import io.gatehouse.realm.users.User;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The gateway's own users and groups. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@RolesAllowed(AdminBean.ADMIN)
public class UserAdmin extends AdminBean {
    public static final int MOST_GROUPS = 500;

    @RolesAllowed({ADMIN, AUDITOR})
    public List<UserDirectory.Account> search(String text, String group, int offset, int limit) {
        return directory().search(text, group, offset, limit);
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public long count(String text, String group) {
        return directory().count(text, group);
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public Optional<UserDirectory.Account> find(String name) {
        return User.isPossibleName(name) ? directory().find(name) : Optional.empty();
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public boolean isLocked(String name) {
        return !lockedAmong(List.of(name)).isEmpty();
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public Set<String> lockedAmong(List<String> names) {
        return throttles().stream()
                .flatMap(throttle -> throttle.lockedAmong(names).stream())
                .collect(Collectors.toSet());
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public List<UserDirectory.Group> groups() {
        return groups(0, MOST_GROUPS);
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public List<UserDirectory.Group> groups(int offset, int limit) {
        return directory().groups(offset, limit);
    }

    /** Returns the name as it is stored. With an empty password the user cannot log in until they have used a link. */
    public String add(String typedName, String password, Collection<String> groups) {
        String name = User.normalise(typedName);
        if (!User.isPossibleName(name)) {
            throw new InvalidValueException("A user's name has 1 to 255 characters, and no control characters.");
        }
        Set<String> names = groupNames(groups);
        if (!database().users().add(name, hash(password.isEmpty() ? Secrets.randomText(32) : password), names)) {
            throw new InvalidValueException("The user '" + name + "' exists already.");
        }
        audit("Added a user", name, described(names));
        return name;
    }

    /** A login holds the roles that it began with, so the loss of a group ends the user's sessions. */
    public void setGroups(String name, Collection<String> groups) {
        Set<String> names = groupNames(groups);
        boolean loses = directory()
                .find(name)
                .filter(account -> !names.containsAll(account.groups()))
                .isPresent();
        done(directory().setGroups(name, names), "Set the groups of a user", name, described(names));
        if (loses) {
            directory().revokeLogins(name);
        }
    }

    /** What is given is checked before anything changes. */
    public void change(
            String name, Optional<String> password, Optional<List<String>> groups, Optional<Boolean> disabled) {
        if (password.filter(given -> !PasswordPolicy.allows(given)).isPresent()) {
            throw new InvalidValueException(PasswordPolicy.RULE);
        }
        Optional<Set<String>> names = groups.map(UserAdmin::groupNames);
        disabled.ifPresent(state -> setDisabled(name, state));
        names.ifPresent(given -> setGroups(name, given));
        password.ifPresent(given -> setPassword(name, given));
    }

    public void setDisabled(String name, boolean disabled) {
        done(directory().setDisabled(name, disabled), disabled ? "Disabled a user" : "Enabled a user", name, "");
    }

    public void remove(String name) {
        done(directory().remove(name), "Removed a user", name, "");
    }

    public void unlock(String name) {
        throttles().forEach(throttle -> throttle.unlock(name));
        audit("Unlocked a user", name, "");
    }

    public void setPassword(String name, String password) {
        done(
                database().users().setPassword(name, hash(password))
                        ? UserDirectory.Result.DONE
                        : UserDirectory.Result.NOT_FOUND,
                "Set the password of a user",
                name,
                "");
    }

    public void resetAuthenticator(String name) {
        if (!database()
                .secondFactors(database().userDataKey(), TotpStore.OWN_USERS)
                .reset(name)) {
            throw new InvalidValueException("'" + name + "' has no authenticator.");
        }
        audit("Removed the authenticator of a user", name, "");
    }

    public void removePasskeys(String name) {
        if (!StoredPasskeys.in(database(), TotpStore.OWN_USERS).removeAll(name)) {
            throw new InvalidValueException("'" + name + "' has no passkey.");
        }
        audit("Removed the passkeys of a user", name, "");
    }

    /** The path and query of a one-time link, by which the user sets their password. An earlier one is void. */
    public String makeLink(String name, int hours) {
        if (hours < 1 || hours > PasswordLinks.MOST_HOURS) {
            throw new InvalidValueException("A link lasts 1 to " + PasswordLinks.MOST_HOURS + " hours.");
        }
        String link = new PasswordLinks(database().pool())
                .make(name, hours)
                .orElseThrow(() -> new InvalidValueException("There is no enabled user '" + name + "'."));
        audit("Made a password link for a user", name, "For " + hours + " hours");
        return link;
    }

    public void addGroup(String typedName) {
        String name = groupName(typedName);
        if (!directory().addGroup(name)) {
            throw new InvalidValueException("The group '" + name + "' exists already.");
        }
        audit("Added a group", name, "");
    }

    public void removeGroup(String name) {
        if (!directory().removeEmptyGroup(name)) {
            throw new InvalidValueException("Only a group without members can be removed.");
        }
        audit("Removed a group", name, "");
    }

    private void done(UserDirectory.Result result, String action, String name, String detail) {
        switch (result) {
            case DONE -> audit(action, name, detail);
            case NOT_FOUND -> throw new InvalidValueException("There is no user '" + name + "'.");
            case LAST_ADMIN ->
                throw new InvalidValueException(
                        "'" + name + "' is the last administrator. Put another user into the group admin first.");
        }
    }

    static String hash(String password) {
        if (!PasswordPolicy.allows(password)) {
            throw new InvalidValueException(PasswordPolicy.RULE);
        }
        return HashingGate.pass(() -> Argon2id.hash(password));
    }

    private static Set<String> groupNames(Collection<String> typed) {
        return typed.stream()
                .filter(name -> !name.isBlank())
                .map(UserAdmin::groupName)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static String groupName(String typed) {
        String name = User.normalise(typed);
        if (!User.isPossibleName(name) || name.contains(",")) {
            throw new InvalidValueException(
                    "A group's name has 1 to 255 characters, and no comma or control character.");
        }
        return name;
    }

    private static String described(Set<String> groups) {
        return groups.isEmpty() ? "No groups" : "Groups: " + String.join(", ", groups);
    }

    private List<Throttle> throttles() {
        return Throttles.guarding(database(), TotpStore.OWN_USERS);
    }

    private UserDirectory directory() {
        return new UserDirectory(database().pool());
    }
}
