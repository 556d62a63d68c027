fn main() -> std::process::ExitCode {
    holdgate::run()
}
