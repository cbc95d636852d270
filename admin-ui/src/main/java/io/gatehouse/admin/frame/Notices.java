package io.gatehouse.admin.frame;

import jakarta.enterprise.context.SessionScoped;
import jakarta.faces.application.FacesMessage;
import jakarta.inject.Named;
import java.io.Serializable;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Messages that wait for the next page. */
@Named
@SessionScoped
public class Notices implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Queue<String> waiting = new ConcurrentLinkedQueue<>();

    public void add(String notice) {
        waiting.add(notice);
    }

    public void show() {
        for (String notice = waiting.poll(); notice != null; notice = waiting.poll()) {
            Browser.say(FacesMessage.SEVERITY_INFO, notice);
        }
    }
}
