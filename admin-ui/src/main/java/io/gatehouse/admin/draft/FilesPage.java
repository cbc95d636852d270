package io.gatehouse.admin.draft;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.revision.Masking;
import io.gatehouse.config.xml.XmlReader;
import jakarta.annotation.PostConstruct;
import jakarta.faces.application.FacesMessage;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;

/** The configuration's files as text. */
@Named
@ViewScoped
public class FilesPage extends DraftPage {
    private String file = "";
    private String text = "";
    private String newFile = "";
    private List<Diagnostic> errors = List.of();

    @PostConstruct
    void load() {
        file = Browser.parameter("file").isEmpty()
                ? getNames().stream()
                        .filter(name -> name.endsWith("web.xml"))
                        .findFirst()
                        .or(() -> getNames().stream().findFirst())
                        .orElse("")
                : Browser.parameter("file");
        text = isShown() ? files().text(file) : "";
    }

    public List<String> getNames() {
        return List.copyOf(files().names());
    }

    public boolean isShown() {
        return Masking.isShown(file);
    }

    /** A text may be saved with errors, since mending them can take edits in several files. */
    public void save() {
        String seen = files().text(file);
        // Browsers send every line end as CRLF, or every one as LF.
        String edited = text.replace("\r\n", "\n").replace("\n", seen.contains("\r\n") ? "\r\n" : "\n");
        errors = attempt("The file " + file, false, files -> {
                    if (!files.text(file).equals(seen)) {
                        throw new InvalidValueException(
                                "Not saved: you have changed this file on another page. Copy your text, and open it again.");
                    }
                    if (file.endsWith(".xml")) {
                        XmlReader.requireWellFormed(edited);
                    }
                    return files.with(file, edited);
                })
                .errors();
        text = files().text(file);
        Browser.say(
                errors.isEmpty() ? FacesMessage.SEVERITY_INFO : FacesMessage.SEVERITY_WARN,
                errors.isEmpty()
                        ? "Saved to your draft."
                        : "Saved to your draft, which has errors and cannot be activated yet.");
    }

    public void create() {
        String name = newFile.strip();
        if (!Masking.isShown(name) || files().has(name)) {
            throw new InvalidValueException(
                    "Give a new name that ends in .xml, .lua, .html, .css, .js or .vm. Other files come with 'gatehouse apply'.");
        }
        String root = name.equals("auth.xml")
                ? "auth"
                : name.endsWith("web.xml") ? "web-app" : name.equals("navajo.xml") ? "Navajo" : "root";
        attempt(
                "Added the file " + name,
                false,
                files -> files.has(name)
                        ? files
                        : files.with(name, name.endsWith(".xml") ? "<" + root + ">\n</" + root + ">\n" : ""));
        done("The file is in your draft.", Browser.link("files", "file", name));
    }

    public void remove() {
        if (edit("Removed the file " + file, files -> files.without(file))) {
            done("The file is removed in your draft.", Browser.link("files"));
        }
    }

    public String getFile() {
        return file;
    }

    public String getText() {
        return text;
    }

    public void setText(String text) {
        this.text = text;
    }

    public String getNewFile() {
        return newFile;
    }

    public void setNewFile(String newFile) {
        this.newFile = newFile;
    }

    public List<Diagnostic> getErrors() {
        return errors;
    }
}
