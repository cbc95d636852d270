package io.gatehouse.admin.realms;

import io.gatehouse.admin.draft.DraftPage;
import io.gatehouse.config.edit.RealmXml;
import io.gatehouse.config.revision.ConfigFiles;
import jakarta.annotation.PostConstruct;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** All realms, each with its ways of logging in. */
@Named
@ViewScoped
public class RealmsPage extends DraftPage {
    /** The switches of one realm. */
    public static final class Form {
        private final String name;
        private final List<RealmXml.Source> sources;
        private boolean password;
        private boolean passkeyAlone;
        private boolean totp;
        private boolean passkey;

        Form(String name, RealmXml realm) {
            this.name = name;
            sources = realm.sources();
            password = realm.offers("password");
            passkeyAlone = realm.offers("passkey");
            totp = realm.asksFor("totp");
            passkey = realm.asksFor("passkey");
        }

        /** What is switched on goes first, so that no flow is empty in between. */
        ConfigFiles writeTo(ConfigFiles files) {
            RealmXml realm = new RealmXml(files, name);
            for (boolean on : List.of(true, false)) {
                Map.of("password", password, "passkey", passkeyAlone).entrySet().stream()
                        .filter(way -> way.getValue() == on)
                        .forEach(way -> realm.offer(way.getKey(), on));
                new TreeMap<>(Map.of("totp", totp, "passkey", passkey))
                        .entrySet().stream()
                                .filter(way -> way.getValue() == on)
                                .forEach(way -> realm.askFor(way.getKey(), on));
            }
            return realm.saved();
        }

        public String getName() {
            return name;
        }

        public List<RealmXml.Source> getSources() {
            return sources;
        }

        public boolean isPassword() {
            return password;
        }

        public void setPassword(boolean password) {
            this.password = password;
        }

        public boolean isPasskeyAlone() {
            return passkeyAlone;
        }

        public void setPasskeyAlone(boolean passkeyAlone) {
            this.passkeyAlone = passkeyAlone;
        }

        public boolean isTotp() {
            return totp;
        }

        public void setTotp(boolean totp) {
            this.totp = totp;
        }

        public boolean isPasskey() {
            return passkey;
        }

        public void setPasskey(boolean passkey) {
            this.passkey = passkey;
        }
    }

    private List<Form> forms = List.of();
    private String name = "";

    @PostConstruct
    void load() {
        forms = getRealms().stream()
                .map(realm -> new Form(realm, new RealmXml(files(), realm)))
                .toList();
    }

    public void save(Form form) {
        if (edit("The logins of the realm " + form.name, form::writeTo)) {
            done("Saved to your draft.");
        }
    }

    public void add() {
        if (edit("Added the realm " + name, files -> new RealmXml(files, name.strip()).saved())) {
            done("The realm is in your draft.");
        }
    }

    public List<Form> getForms() {
        return forms;
    }

    public String getName() {
        return name;
    }

    public void setName(String name) {
        this.name = name;
    }
}
